//! A machine that never runs, and stands in for the guest when a device is called.
//!
//! It is the machine of a session in the guest's world, so the guest gets the very devices of
//! `retro`. The operands and the cells that a call may reach are copied to it, and back. No device
//! ever sees the debugger's own memory.

use std::ops::Range;

use nga_engine::{Engine, Machine};
use nga_host::{Cell, Image, Trap};
use retro_runtime::internal::{Blueprint, Fault, Keyboard, Request, Session, Setup, World};
use retro_source::dialect::devices::Device;
use retro_source::{Diagnostic, Dialect, ImageFile};

use super::reach::Reach;

/// Cells are compared so many at a time, since nearly all are equal.
const STRETCH: usize = 1024;
/// The operation of the unsigned device that changes how the next opcode acts.
const MARK_UNSIGNED: Cell = 0;

pub struct StandIn {
    pub session: Session,
    /// Where the debugger's commands come from, if the guest has an input of its own.
    pub commands: Option<Keyboard>,
    /// Where the guest's memory lies in the debugger's.
    pub memory: Range<usize>,
    /// The device in each of the guest's slots.
    devices: Vec<Device>,
}

impl StandIn {
    /// One with the devices that `retro` would give this image, in this world.
    pub fn new(file: &ImageFile, world: World) -> Result<Self, Diagnostic> {
        // A session would start by running the image's load hook, and only the debugger may run it.
        let (mut cells, dialect) = (file.image.cells().to_vec(), Dialect::of(file.image.cells()));
        if let Some(hook) = dialect.load_hook.and_then(|cell| cells.get_mut(cell)) {
            *hook = 0;
        }
        let file = ImageFile { name: file.name.clone(), image: Image::new(cells) };
        let setup = Setup { engine: Engine::Plain, ..Setup::new(world) };
        let session = Session::start(&Blueprint::of_any(file, Some(dialect))?, setup)?;
        let table = &session.host.state.devices.table;
        let devices = table.slots().iter().filter_map(|&(_, kind)| table.device(kind)).collect();
        Ok(Self { session, commands: None, memory: 0..0, devices })
    }

    pub fn device(&self, slot: Cell) -> Option<Device> {
        self.devices.get(slot as usize).copied()
    }

    /// The data stack that the last call left.
    pub fn results(&self) -> &[Cell] {
        self.session.machine.data_stack()
    }

    /// Carries out a call. `tool` is the debugger's machine, and `stack` the guest's operands.
    pub fn call(
        &mut self,
        device: Device,
        stack: &[Cell],
        tool: &Machine,
    ) -> Result<Option<Request>, Fault> {
        let Session { machine, host, .. } = &mut self.session;
        let guest = &tool.memory()[self.memory.clone()];
        for range in Reach::of(device, stack).ranges(stack, guest) {
            copy(&guest[range.clone()], machine, range.start)?;
        }
        while machine.pop().is_ok() {}
        stack.iter().try_for_each(|&n| machine.push(n))?;
        match (device, stack) {
            (Device::Unsigned, [.., MARK_UNSIGNED]) => {
                Err(Fault::Cause("the debugger's machine has no unsigned opcodes".into()))
            }
            // A session would take these for its own business: a reader's lines, and its reports.
            (Device::Keyboard { .. } | Device::Notices | Device::Blocks, _) => {
                host.state.devices.invoke(device, machine)
            }
            _ => host.state.invoke(device, machine),
        }
    }

    /// Gives the guest what that call has written, and tells which of its cells may have changed.
    pub fn copy_back(
        &self,
        device: Device,
        stack: &[Cell],
        tool: &mut Machine,
    ) -> Result<Range<usize>, Trap> {
        let (memory, base) = (self.session.machine.memory(), self.memory.start);
        let mut changed = None;
        for range in Reach::of(device, stack).ranges(stack, memory) {
            changed = span(changed, copy(&memory[range.clone()], tool, base + range.start)?);
        }
        Ok(changed.map_or(0..0, |it| it.start - base..it.end - base))
    }
}

/// Stores those of `cells` that differ from what a machine holds at `start`, and gives their span.
fn copy(cells: &[Cell], to: &mut Machine, start: usize) -> Result<Option<Range<usize>>, Trap> {
    let mut changed = None;
    for (stretch, start) in cells.chunks(STRETCH).zip((start..).step_by(STRETCH)) {
        if to.memory()[start..].starts_with(stretch) {
            continue;
        }
        for (&cell, address) in stretch.iter().zip(start..) {
            if to.memory()[address] != cell {
                to.store(address as Cell, cell)?;
                changed = span(changed, Some(address..address + 1));
            }
        }
    }
    Ok(changed)
}

/// The shortest range that covers both.
fn span(a: Option<Range<usize>>, b: Option<Range<usize>>) -> Option<Range<usize>> {
    a.into_iter().chain(b).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
}
