//! The device opcodes. What a shortcut covers is done in line, and the rest is left to Rust.

use std::mem::offset_of;

use nga_host::Cell;
use nga_host::device::{FILES, FLOATS, OUTPUT, file};

use super::path::Value::{self, Held, Known};
use super::translator::{Flow, Translator};
use crate::buffers::{PRINTER, READERS, WRITER, Window};
use crate::native::ir::Stack::Data;
use crate::native::ir::{Area, Binary, Id, Instruction, Operand, Operation, Place, Reason};
use crate::native::ir::{Relation, Stack, Transfer};
use crate::shortcuts::Printing;

const WINDOW_CELLS: Cell = (size_of::<Window>() / size_of::<Cell>()) as Cell;
/// How far back to search for the variable that a slot came from.
const RECENT_READS: usize = 32;

impl Translator<'_> {
    fn device_in(&self, slot: Cell) -> Option<(Cell, Cell)> {
        self.source.surroundings.slots.get(slot as usize).copied()
    }

    /// `iq`
    pub fn query_device(&mut self) -> Flow {
        let slot = self.peek(Data, 0).constant();
        let Some((version, kind)) = slot.and_then(|slot| self.device_in(slot)) else {
            return self.leave_to_rust();
        };
        self.discard(Data, 1);
        self.push(Data, Known(version));
        self.push(Data, Known(kind));
        Ok(())
    }

    /// `ii`
    pub fn invoke_device(&mut self) -> Flow {
        let slot = self.peek(Data, 0);
        if slot.constant().is_none() {
            self.wish_steady_slot(slot);
        }
        let kind = slot.constant().and_then(|slot| self.device_in(slot)).map(|(_, kind)| kind);
        let shortcuts = self.source.surroundings.shortcuts;
        let may = |transfer| !self.source.request.shunned.contains(&transfer);
        let prints = shortcuts.printing != Printing::Nothing && may(Transfer::Print);
        let [reads, writes] =
            [Transfer::Read, Transfer::Write].map(|it| shortcuts.files && may(it));
        match (kind, self.path[Data].slot(1).constant()) {
            (Some(OUTPUT), _) if prints => self.print(),
            (Some(FILES), Some(file::READ)) if reads => self.read(),
            (Some(FILES), Some(file::TELL)) if reads => self.tell(),
            (Some(FILES), Some(file::WRITE)) if writes => self.write(),
            (Some(FLOATS), Some(number)) => match shortcuts.floats.get(number as usize) {
                Some(&Some(operation)) => self.float(operation),
                _ => self.leave_to_rust(),
            },
            _ => self.leave_to_rust(),
        }
    }

    /// A word may look for the device first, so the slot need not come straight from its variable.
    fn wish_steady_slot(&mut self, slot: Value) {
        if self.wish_steady(slot) {
            return;
        }
        let has_shortcuts = |address| {
            let device = self.source.code.cell(address).and_then(|slot| self.device_in(slot));
            matches!(device, Some((_, FILES | FLOATS)))
        };
        let mut recent = self.reads.iter().rev().take(RECENT_READS);
        let level = self.path[Stack::Address].top;
        if let Some(read) = recent.find(|read| read.level == level && has_shortcuts(read.address)) {
            self.make_steady(read.address);
        }
    }

    /// Exits for the current opcode, and goes on at a door behind it.
    pub fn leave_to_rust(&mut self) -> Flow {
        let next = self.output.graph.new_block();
        self.exit(Reason::Device(next));
        self.resume_after_call(next);
        self.add_door();
        Ok(())
    }

    /// `c slot --`
    fn print(&mut self) -> Flow {
        let c = self.peek(Data, 1);
        if self.source.surroundings.shortcuts.printing == Printing::Ascii {
            let is_ascii = self.compare(Relation::Below, c, Known(128));
            self.require(is_ascii, Reason::Window(Transfer::Print))?;
        }
        let place = self.advance(Known(PRINTER as Cell * WINDOW_CELLS), Transfer::Print)?;
        let byte = self.operand(c);
        self.emit(Instruction::Store(place, byte));
        self.discard(Data, 2);
        Ok(())
    }

    /// `handle operation slot -- byte`
    fn read(&mut self) -> Flow {
        let window = self.reader()?;
        let place = self.advance(window, Transfer::Read)?;
        let byte = self.calculate(Operation::Load(place));
        self.discard(Data, 3);
        self.push(Data, byte);
        Ok(())
    }

    /// `handle operation slot -- position`
    fn tell(&mut self) -> Flow {
        let window = self.reader()?;
        let position =
            self.position(window, offset_of!(Window, end_for_telling), Transfer::Read)?;
        let origin = self.field(window, offset_of!(Window, origin));
        let in_file = self.combine(Binary::Add, Held(origin), Held(position));
        self.discard(Data, 3);
        self.push(Data, in_file);
        Ok(())
    }

    /// `byte handle operation slot --`
    fn write(&mut self) -> Flow {
        let (byte, window) = (self.peek(Data, 3), Known(WRITER as Cell * WINDOW_CELLS));
        self.require_handle(window, Transfer::Write)?;
        let place = self.advance(window, Transfer::Write)?;
        let byte = self.operand(byte);
        self.emit(Instruction::Store(place, byte));
        self.discard(Data, 4);
        Ok(())
    }

    /// The window of the file that is to be read, as the index of its first field.
    fn reader(&mut self) -> Flow<Value> {
        let handle = self.peek(Data, 2);
        let number = self.combine(Binary::And, handle, Known(READERS as Cell - 1));
        let window = self.combine(Binary::Multiply, number, Known(WINDOW_CELLS));
        self.require_handle(window, Transfer::Read).and(Ok(window))
    }

    fn require_handle(&mut self, window: Value, transfer: Transfer) -> Flow {
        let (handle, owner) = (self.peek(Data, 2), self.field(window, offset_of!(Window, handle)));
        let is_its_window = self.compare(Relation::Equal, Held(owner), handle);
        self.require(is_its_window, Reason::Window(transfer))
    }

    /// Moves past the next byte of a window, and gives its place.
    fn advance(&mut self, window: Value, transfer: Transfer) -> Flow<Place> {
        let position = self.position(window, offset_of!(Window, end), transfer)?;
        let next = self.add(Held(position), 1);
        let (place, next) = (self.place(window, offset_of!(Window, position)), self.operand(next));
        self.emit(Instruction::Store(place, next));
        Ok(Place::new(Area::Bytes, Operand::Value(position)))
    }

    /// The position of a window, which must be below the field at the offset `end`.
    fn position(&mut self, window: Value, end: usize, transfer: Transfer) -> Flow<Id> {
        let position = self.field(window, offset_of!(Window, position));
        let end = self.field(window, end);
        let has_more = self.compare(Relation::Below, Held(position), Held(end));
        self.require(has_more, Reason::Window(transfer)).and(Ok(position))
    }

    fn field(&mut self, window: Value, offset: usize) -> Id {
        let place = self.place(window, offset);
        self.output.graph.define(self.path.block, Operation::Load(place))
    }

    fn place(&mut self, window: Value, offset: usize) -> Place {
        let first = Place::new(Area::Windows, self.operand(window));
        Place { offset: first.offset + (offset / size_of::<Cell>()) as i32, ..first }
    }
}
