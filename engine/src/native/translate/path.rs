//! What is known about the machine at one point of one way through a unit.

use std::ops::{Index, IndexMut};

use nga_host::Cell;

use crate::native::ir::{BlockId, Id, Operation, Stack, Test};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Known(Cell),
    /// The address that an inlined call saved, with the place of that call in the translator's list.
    Return(Cell, usize),
    Held(Id),
    /// The first number if the test holds, and otherwise the second. A flag is such a value, and so
    /// is what arithmetic makes of it, such as the choice between two quotations.
    Choice(Test, Cell, Cell),
}

impl Value {
    pub fn constant(self) -> Option<Cell> {
        match self {
            Self::Known(n) | Self::Return(n, _) => Some(n),
            _ => None,
        }
    }

    /// The same value, as arithmetic sees it.
    pub fn plain(self) -> Self {
        self.constant().map_or(self, Self::Known)
    }

    pub fn choice(test: Test, yes: Cell, no: Cell) -> Self {
        if yes == no { Self::Known(yes) } else { Self::Choice(test, yes, no) }
    }

    /// Applies a function to constants, and to choices that depend on the same test.
    pub fn fold(x: Self, y: Self, function: impl Fn(Cell, Cell) -> Cell) -> Option<Self> {
        use Value::{Choice, Known};
        Some(match (x, y) {
            (Known(x), Known(y)) => Known(function(x, y)),
            (Choice(test, a, b), Known(y)) => Self::choice(test, function(a, y), function(b, y)),
            (Known(x), Choice(test, a, b)) => Self::choice(test, function(x, a), function(x, b)),
            (Choice(test, a, b), Choice(other, c, d)) if test == other => {
                Self::choice(test, function(a, c), function(b, d))
            }
            _ => return None,
        })
    }
}

/// One cell of a stack.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    /// None if it has to be loaded.
    pub value: Option<Value>,
    /// Whether the stack's memory holds it.
    pub is_stored: bool,
}

impl Slot {
    pub const IN_MEMORY: Self = Self { value: None, is_stored: true };

    pub fn constant(self) -> Option<Cell> {
        self.value?.constant()
    }
}

/// A stack whose upper part need not be in memory.
#[derive(Clone, Debug, Default)]
pub struct VirtualStack {
    /// The position of the top, counted from the stack's pointer.
    pub top: i32,
    /// The stack is known to be this deep.
    pub least_depth: i32,
    /// The top is last. All below these is in memory.
    pub slots: Vec<Slot>,
    /// The place in the current block of a guard on the depth, which can still be made stricter.
    pub depth_guard: Option<usize>,
}

impl VirtualStack {
    /// The slot that has so many above it.
    pub fn slot(&self, above: usize) -> Slot {
        self.slots.iter().rev().nth(above).copied().unwrap_or(Slot::IN_MEMORY)
    }

    pub fn slot_mut(&mut self, above: usize) -> &mut Slot {
        while self.slots.len() <= above {
            self.slots.insert(0, Slot::IN_MEMORY);
        }
        let index = self.slots.len() - 1 - above;
        &mut self.slots[index]
    }
}

/// A cell of the kind `VARIABLE` whose value is at hand. Memory always holds it too.
#[derive(Clone, Copy, Debug)]
pub struct Variable {
    pub address: Cell,
    pub value: Value,
    /// Since the last loop head: whether it was read before any store, and whether it was stored.
    pub was_loaded: bool,
    pub was_stored: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Path {
    /// The block that is being written.
    pub block: BlockId,
    /// The next bundle, or within one the last cell consumed.
    pub ip: Cell,
    /// Within a bundle, the opcode that is being translated and those after it.
    pub rest: Option<Cell>,
    pub stacks: [VirtualStack; 4],
    /// The bundles that have run and are not paid for.
    pub debt: i32,
    /// The most bundles that may have run since the fuel was checked.
    pub unchecked: i32,
    pub variables: Vec<Variable>,
    /// The results of recent operations, which need not be carried out again.
    pub results: Vec<(Operation, Value)>,
    /// The outcomes of recent tests.
    pub outcomes: Vec<(Test, bool)>,
    /// How many calls have been passed, and how many loop heads.
    pub calls: u32,
    pub loops: u32,
    /// The top of the address stack at the head of the outermost loop that the path is in.
    pub loop_level: Option<i32>,
}

/// Where a path is: the return addresses of the inlined calls, and then `ip`. As code mostly runs
/// forward, taking paths in this order lets all that lead to one place arrive before any goes on.
pub type Position = Vec<Cell>;

impl Path {
    /// The inlined calls that are under way, outermost first, each with its return address.
    pub fn calls_under_way(&self) -> impl DoubleEndedIterator<Item = (Cell, usize)> {
        self[Stack::Address].slots.iter().filter_map(|slot| match slot.value {
            Some(Value::Return(address, call)) => Some((address, call)),
            _ => None,
        })
    }

    pub fn position(&self) -> impl Iterator<Item = Cell> {
        self.calls_under_way().map(|(address, _)| address).chain([self.ip])
    }

    pub fn move_to(&mut self, block: BlockId) {
        self.block = block;
        self.stacks.iter_mut().for_each(|stack| stack.depth_guard = None);
    }

    /// Moves to a block that starts a tree, where no earlier value is at hand.
    pub fn start_tree(&mut self, block: BlockId) {
        self.move_to(block);
        self.variables.clear();
        self.results.clear();
        self.outcomes.clear();
    }

    /// Takes note of a test's outcome, which settles every choice that depends on it.
    pub fn assume(&mut self, test: Test, outcome: bool) {
        self.outcomes.push((test, outcome));
        let slots = self.stacks.iter_mut().flat_map(|stack| &mut stack.slots);
        let variables = self.variables.iter_mut().map(|variable| &mut variable.value);
        for value in slots.filter_map(|slot| slot.value.as_mut()).chain(variables) {
            if let Value::Choice(other, yes, no) = *value
                && other == test
            {
                *value = Value::Known(if outcome { yes } else { no });
            }
        }
    }
}

impl Index<Stack> for Path {
    type Output = VirtualStack;

    fn index(&self, stack: Stack) -> &VirtualStack {
        &self.stacks[stack as usize]
    }
}

impl IndexMut<Stack> for Path {
    fn index_mut(&mut self, stack: Stack) -> &mut VirtualStack {
        &mut self.stacks[stack as usize]
    }
}
