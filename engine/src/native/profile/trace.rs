//! Recording a stretch of a run, block by block, while the interpreter carries it out.

use nga_host::internal::Opcode;
use nga_host::{Cell, Trap, device};

use crate::native::bundle::{Bundle, Pause};
use crate::native::stacks::{self, ADDRESS, Depths};
use crate::runner::Runner;

/// A longer run of bundles without a jump is cut into several blocks.
pub const LONGEST_BLOCK: u32 = 64;
/// From here on, the types of devices are each host's own.
const FIRST_PRIVATE_DEVICE: Cell = 2000;

#[derive(Default)]
pub struct Trace {
    pub steps: Vec<Step>,
    /// Every call that was made.
    pub calls: Vec<Call>,
    pub bundles: u64,
}

/// One block, as it ran once.
#[derive(Clone, Copy)]
pub struct Step {
    pub ip: Cell,
    pub depths: Depths,
    /// The innermost call that is under way, if the trace saw it being made.
    pub within: Option<usize>,
    /// 0 for a bundle that native code cannot run.
    pub bundles: u32,
    pub device: Option<DeviceUse>,
    /// The least depth of the address stack during the block.
    pub least_nesting: i32,
    pub end: End,
}

#[derive(Clone, Copy, PartialEq)]
pub enum End {
    /// The block made the call that has this index.
    Call(usize),
    Return,
    Other,
}

pub struct Call {
    /// The call within which this one was made.
    pub within: Option<usize>,
    /// The return address, and its slot on the address stack.
    pub site: Cell,
    pub slot: i32,
    pub target: Cell,
    /// Whether it is a `ca` with a literal address, as a call of a word is.
    pub is_direct: bool,
}

/// What an `ii` found on the data stack, and what it did to the stacks' depths.
#[derive(Clone, Copy, PartialEq)]
pub struct DeviceUse {
    pub slot: Cell,
    /// The value under the slot. It is absent where it varies, and for output.
    pub operation: Option<Cell>,
    /// How much more often a shortcut served than the device had to be invoked.
    pub served: i32,
    pub change: Depths,
}

impl Trace {
    /// A trace that starts with a block which native code has just run.
    pub fn after(step: Step, call: Option<Call>) -> Self {
        Self { steps: vec![step], calls: call.into_iter().collect(), bundles: 0 }
    }

    /// Runs about `length` bundles. It stops sooner if the run ends, and before a device that may
    /// run the machine in turn, since the tier could not help such a run while it is recording.
    pub fn record(&mut self, runner: &mut impl Runner, length: u64) -> Pause {
        let within = self.calls.len().checked_sub(1);
        let mut recorder = Recorder { trace: self, runner, within };
        while recorder.trace.bundles < length {
            if let Err(pause) = recorder.block() {
                return pause;
            }
        }
        Pause::Between
    }

    /// The calls that are under way, innermost first.
    pub fn chain(&self, within: Option<usize>) -> impl Iterator<Item = &Call> {
        let call = |index: Option<usize>| index.map(|index| &self.calls[index]);
        std::iter::successors(call(within), move |inner| call(inner.within))
    }
}

struct Recorder<'a, R> {
    trace: &'a mut Trace,
    runner: &'a mut R,
    within: Option<usize>,
}

impl<R: Runner> Recorder<'_, R> {
    fn block(&mut self) -> Result<(), Pause> {
        let parts = self.runner.state();
        let (ip, depths) = (parts.plain.ip, stacks::depths(parts));
        let mut step = Step {
            ip,
            depths,
            within: self.within,
            bundles: 0,
            device: None,
            least_nesting: depths[ADDRESS],
            end: End::Other,
        };
        while step.bundles < LONGEST_BLOCK {
            if self.runner.state().plain.fuel == 0 {
                return Err(Pause::Between);
            }
            let Some(bundle) = self.next_bundle() else { break };
            step.bundles += 1;
            self.bundle(bundle, &mut step)?;
            if bundle.ends_block() {
                break;
            }
        }
        if step.bundles == 0 {
            Pause::unless_running(self.runner.step())?;
            self.unwind(&mut step);
        }
        self.trace.bundles += u64::from(step.bundles.max(1));
        self.trace.steps.push(step);
        Ok(())
    }

    fn next_bundle(&mut self) -> Option<Bundle> {
        let plain = &mut self.runner.state().plain;
        let (ip, state) = (plain.ip, plain.storage());
        let is_ordinary = state.watch != Some(ip) && !state.arrived;
        Bundle::at(&state.memory, ip).filter(|_| is_ordinary)
    }

    fn bundle(&mut self, bundle: Bundle, step: &mut Step) -> Result<(), Pause> {
        self.runner.state().plain.fuel -= 1;
        for (index, opcode) in bundle.opcodes.into_iter().enumerate() {
            let plain = &mut self.runner.state().plain;
            let (site, nesting) = (plain.ip, plain.storage().address.depth as i32);
            match opcode {
                Opcode::Nop => continue,
                Opcode::InvokeDevice => match self.invoke()? {
                    Some(device) => step.device = Some(device),
                    None => return Err(Pause::Within(bundle.rest(index))),
                },
                _ => self.runner.execute(opcode)?,
            }
            let plain = &mut self.runner.state().plain;
            let (target, growth) =
                (plain.ip.wrapping_add(1), plain.storage().address.depth as i32 - nesting);
            match (opcode, growth) {
                (Opcode::Call | Opcode::CallIf, 1) => {
                    let is_direct = opcode == Opcode::Call && bundle.is_direct;
                    let call = Call { within: self.within, site, slot: nesting, target, is_direct };
                    step.end = End::Call(self.trace.calls.len());
                    self.within = Some(self.trace.calls.len());
                    self.trace.calls.push(call);
                }
                (Opcode::Return | Opcode::ReturnIfZero, -1) => {
                    step.end = End::Return;
                    self.unwind(step);
                }
                (_, -1) => self.unwind(step),
                _ => {}
            }
        }
        Pause::unless_running(self.runner.finish(&[]))
    }

    /// Forgets the calls whose return addresses have left the stack.
    fn unwind(&mut self, step: &mut Step) {
        let nesting = self.runner.state().plain.storage().address.depth as i32;
        step.least_nesting = step.least_nesting.min(nesting);
        while let Some(call) = self.within.filter(|&call| self.trace.calls[call].slot >= nesting) {
            self.within = self.trace.calls[call].within;
        }
    }

    /// Runs `ii`, unless the device may run the machine in turn.
    fn invoke(&mut self) -> Result<Option<DeviceUse>, Trap> {
        let parts = self.runner.state();
        let invocations = parts.invocations;
        let (before, stack) = (stacks::depths(parts), parts.plain.data_stack());
        let (slot, mut operation) = match *stack {
            [.., operation, slot] => (slot, Some(operation)),
            [slot] => (slot, None),
            [] => return Ok(None),
        };
        match self.runner.slots().get(slot as usize) {
            Some((_, device::OUTPUT)) => operation = None,
            Some((_, device::SCRIPTING | FIRST_PRIVATE_DEVICE..)) => return Ok(None),
            _ => {}
        }
        self.runner.execute(Opcode::InvokeDevice)?;
        let parts = self.runner.state();
        let served = if parts.invocations == invocations { 1 } else { -1 };
        let change = stacks::difference(stacks::depths(parts), before);
        Ok(Some(DeviceUse { slot, operation, served, change }))
    }
}
