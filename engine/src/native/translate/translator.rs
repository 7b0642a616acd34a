//! The translator's state, and its ways of adding to the graph.

use std::collections::BTreeMap;

use nga_host::Cell;
use rustc_hash::FxHashMap;

use super::path::{Path, Position, Value};
use crate::native::ir::{BlockId, Check, Door, Ending, Exit, ExitId, Graph, Instruction, Operand};
use crate::native::ir::{Reason, SlotValue, Snapshot, Stack, Transfer};
use crate::native::survey::{Code, Lessons, Sizes};
use crate::native::tuning::Tuning;
use crate::shortcuts::Shortcuts;

/// The devices of a run, as far as compiled code depends on them.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub slots: &'a [(Cell, Cell)],
    pub shortcuts: &'a Shortcuts,
}

/// What to compile.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub entry: Cell,
    /// The xts that the unit may count on finding near the tops of the stacks. A unit that has none
    /// can be called from anywhere.
    pub arguments: Vec<Argument>,
    /// Whether to check the depth of a stack only where the program needs it.
    pub is_cautious: bool,
    /// The shortcuts that have mostly failed in this unit.
    pub shunned: Vec<Transfer>,
}

#[derive(Clone, Copy, Debug)]
pub struct Argument {
    pub stack: Stack,
    /// How many values are above it.
    pub above: usize,
    pub xt: Cell,
}

/// All that a translation is made from.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub request: &'a Request,
    pub code: Code<'a>,
    pub watch: Option<Cell>,
    pub surroundings: Surroundings<'a>,
    pub tuning: &'a Tuning,
}

#[derive(Default)]
pub struct Translation {
    pub graph: Graph,
    /// The cells whose values the graph depends on, in the order in which they were read.
    pub copied: Vec<Cell>,
    /// The cells that must be of the kind `VARIABLE`.
    pub variables: Vec<Cell>,
    /// The highest position that the address stack reaches.
    pub nesting: i32,
    pub has_computed_calls: bool,
    /// Whether it calls one of the request's arguments.
    pub needs_arguments: bool,
    pub bundles: u32,
}

/// A position, and the top of the address stack there. Paths that agree in both can be joined.
pub type JoinKey = (Position, i32);

/// What one pass has found out about a loop, for the next to use.
#[derive(Default)]
pub struct LoopPlan {
    /// The pass that first reached the loop's end.
    pub pass: Option<u32>,
    /// For each stack, the slots that stay in registers from turn to turn, a bit each from the top.
    pub carried: [u8; 4],
    /// The slots that hold an xt when the loop starts, but not always.
    pub varying: Vec<(Stack, usize)>,
    /// How deep each stack is known to be when a turn ends, and how deep each turn needs it.
    pub reach: [i32; 4],
    pub least_depths: [i32; 4],
    pub variables: Vec<Cell>,
    /// Whether each turn would store the constants on the address stack.
    pub stores_constants: bool,
}

/// A call that has been inlined.
pub struct InlinedCall {
    pub callee: Cell,
    /// Tells apart the calls of a combinator that have different quotations.
    pub arguments: Cell,
    /// How many cells had been copied before it.
    pub copied_before: usize,
}

/// A read of a variable, which may turn out to be worth compiling as a constant.
pub struct VariableRead {
    pub address: Cell,
    pub value: Value,
    /// The top of the address stack at the time.
    pub level: i32,
}

/// The least and the greatest number that a value may be.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub least: Cell,
    pub most: Cell,
}

/// The current path has ended, or waits to be joined with others.
pub struct Ended;
pub type Flow<T = ()> = Result<T, Ended>;

/// One pass over a unit.
pub struct Translator<'a> {
    pub source: Source<'a>,
    pub lessons: &'a mut Lessons,
    pub sizes: &'a mut Sizes,
    pub plans: &'a mut FxHashMap<JoinKey, LoopPlan>,
    pub pass: u32,
    /// Whether this pass has learnt something that makes its graph wrong, or worse than it could be.
    pub needs_another_pass: bool,
    pub output: Translation,
    pub path: Path,
    pub waiting: BTreeMap<JoinKey, Vec<Path>>,
    /// The state at the head of each loop.
    pub heads: BTreeMap<JoinKey, Path>,
    pub inlined: Vec<InlinedCall>,
    pub reads: Vec<VariableRead>,
    /// By value, as far as they are known.
    pub bounds: Vec<Option<Bounds>>,
}

impl Translator<'_> {
    pub fn emit(&mut self, instruction: Instruction) {
        self.output.graph.blocks[self.path.block].instructions.push(instruction);
    }

    pub fn end_block(&mut self, ending: Ending) -> Ended {
        self.output.graph.blocks[self.path.block].ending = ending;
        self.output.graph.order.push(self.path.block);
        Ended
    }

    /// Ends the path by handing the machine to the interpreter.
    pub fn exit(&mut self, reason: Reason) -> Ended {
        let exit = self.new_exit(reason);
        self.end_block(Ending::Exit(exit))
    }

    /// The stacks must still be as they were before the current opcode.
    pub fn guard(&mut self, check: Check, reason: Reason) {
        let exit = self.new_exit(reason);
        self.emit(Instruction::Guard(check, exit));
    }

    /// Goes on only if a flag is true.
    pub fn require(&mut self, flag: Value, reason: Reason) -> Flow {
        match self.compare_with_zero(flag) {
            Value::Choice(test, is_zero_if_so, _) => {
                self.guard(Check::Outcome(test, is_zero_if_so == 0), reason);
                self.path.assume(test, is_zero_if_so == 0);
                Ok(())
            }
            Value::Known(0) => Ok(()),
            _ => Err(self.exit(reason)),
        }
    }

    /// Pays all the debt but `kept`, and makes sure that there is fuel to go on with.
    pub fn check_fuel(&mut self, kept: i32) {
        let due = self.path.debt - kept;
        (self.path.debt, self.path.unchecked) = (kept, kept);
        self.guard(Check::Fuel(due), Reason::Unusual);
    }

    fn new_exit(&mut self, reason: Reason) -> ExitId {
        let snapshot = self.snapshot(false);
        self.output.graph.exits.push(Exit { reason, snapshot });
        self.output.graph.exits.len() - 1
    }

    /// Lets the interpreter enter at the current block, which must have just been started.
    pub fn add_door(&mut self) {
        let least_depths = Stack::ALL.map(|stack| self.path[stack].least_depth);
        let variables = self.path.variables.iter().filter_map(|variable| match variable.value {
            Value::Held(id) => Some((variable.address, id)),
            _ => None,
        });
        let variables = variables.collect();
        let door = Door { snapshot: self.snapshot(true), least_depths, variables };
        self.output.graph.blocks[self.path.block].door = Some(door);
    }

    fn snapshot(&mut self, includes_stored: bool) -> Snapshot {
        let Path { ip, rest, debt, .. } = self.path;
        let tops = Stack::ALL.map(|stack| self.path[stack].top);
        // A graph that is to be thrown away does without the slots, which take long to list.
        let slots =
            if self.needs_another_pass { Vec::new() } else { self.slot_values(includes_stored) };
        Snapshot { ip, rest, debt, tops, slots }
    }

    fn slot_values(&mut self, includes_stored: bool) -> Vec<SlotValue> {
        let mut slots = Vec::with_capacity(self.path.stacks.iter().map(|it| it.slots.len()).sum());
        for stack in Stack::ALL {
            for above in 0..self.path[stack].slots.len() {
                let slot = self.path[stack].slot(above);
                if let Some(value) = slot.value.filter(|_| includes_stored || !slot.is_stored) {
                    let position = self.path[stack].top - above as i32;
                    slots.push(SlotValue { stack, position, value: self.operand(value) });
                }
            }
        }
        slots
    }

    pub fn jump_to_block(&mut self, block: BlockId, values: &[Value]) -> Ended {
        let arguments: Vec<Operand> = values.iter().map(|&value| self.operand(value)).collect();
        self.end_block(Ending::Jump(block, arguments))
    }

    pub fn join_key(&self) -> JoinKey {
        (self.path.position().collect(), self.path[Stack::Address].top)
    }

    /// Sets the path aside until all that come before it have been translated.
    pub fn wait(&mut self) -> Ended {
        self.waiting.entry(self.join_key()).or_default().push(std::mem::take(&mut self.path));
        Ended
    }
}
