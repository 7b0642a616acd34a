//! The intermediate form that `translate` writes and `generate` reads.
//!
//! A unit is a graph of blocks, and each value is defined once. A block that can be reached in more
//! than one way gets *all* its values as parameters. So does one that follows a call. The graph is
//! therefore a set of trees, and no value lives outside its own tree.
//!
//! The types take the name of a value as a parameter: an [`Id`] at first, and later a register.

use nga_host::Cell;

use super::stride::Stride;
use crate::arithmetic::shift;
use crate::floats::FloatOperation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Id(pub u32);

impl Id {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The place of a block in [`Graph::blocks`].
pub type BlockId = usize;
/// The place of an exit in [`Graph::exits`].
pub type ExitId = usize;

/// Native code has a pointer into each stack. Position 0 is the cell that it points at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stack {
    Data,
    Address,
    Float,
    SecondFloat,
}

impl Stack {
    pub const ALL: [Self; 4] = [Self::Data, Self::Address, Self::Float, Self::SecondFloat];
    /// The stacks whose depth a call may change.
    pub const OF_VALUES: [Self; 3] = [Self::Data, Self::Float, Self::SecondFloat];
    /// The pointer of each of those always has room above it for this many values.
    pub const MARGIN: i32 = 24;

    pub fn holds_floats(self) -> bool {
        matches!(self, Self::Float | Self::SecondFloat)
    }

    /// The bytes of one value.
    pub fn width(self) -> i32 {
        (if self.holds_floats() { size_of::<f64>() } else { size_of::<Cell>() }) as i32
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand<V = Id> {
    Value(V),
    Constant(Cell),
}

/// An array that native code can reach.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Area {
    Memory,
    Kinds,
    /// The fields of the shortcuts' windows, as cells.
    Windows,
    /// The bytes that those windows cover.
    Bytes,
    /// The cells in which a [`Stride`] gets its arguments.
    Arguments,
    Stack(Stack),
}

/// The element of an area at `index + offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place<V = Id> {
    pub area: Area,
    pub index: Option<V>,
    pub offset: i32,
}

impl<V> Place<V> {
    pub fn new(area: Area, index: Operand<V>) -> Self {
        match index {
            Operand::Value(id) => Self { area, index: Some(id), offset: 0 },
            Operand::Constant(offset) => Self { area, index: None, offset },
        }
    }

    pub fn on(stack: Stack, position: i32) -> Self {
        Self::new(Area::Stack(stack), Operand::Constant(position))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Equal,
    Less,
    Greater,
    /// Less, without signs.
    Below,
    FloatEqual,
    FloatLess,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Test<V = Id> {
    pub relation: Relation,
    pub x: V,
    pub y: Operand<V>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    /// The divisor is neither 0 nor -1.
    Divide,
    And,
    Or,
    Xor,
    /// A shift by less than 0 or more than 31 gives some value or other.
    ShiftLeft,
    ShiftRight,
}

impl Binary {
    pub fn apply(self, x: Cell, y: Cell) -> Cell {
        match self {
            Self::Add => x.wrapping_add(y),
            Self::Subtract => x.wrapping_sub(y),
            Self::Multiply => x.wrapping_mul(y),
            Self::Divide => x.checked_div(y).unwrap_or(0),
            Self::And => x & y,
            Self::Or => x | y,
            Self::Xor => x ^ y,
            Self::ShiftLeft => shift(x, y.wrapping_neg()),
            Self::ShiftRight => shift(x, y),
        }
    }

    pub fn commutes(self) -> bool {
        matches!(self, Self::Add | Self::Multiply | Self::And | Self::Or | Self::Xor)
    }
}

/// What defines a value. It is left out if nothing uses that value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation<V = Id> {
    Parameter,
    Constant(Cell),
    Binary(Binary, V, Operand<V>),
    /// `x * factor >> shift`, with a product of 64 bits. It stands in for a division.
    Scale {
        x: V,
        factor: u32,
        shift: u8,
    },
    /// The first operand if the test holds, and otherwise the second.
    Select(Test<V>, Operand<V>, Operand<V>),
    Load(Place<V>),
    /// The depth of a stack at its pointer.
    Depth(Stack),
    /// A float, by its bits.
    FloatConstant(u64),
    /// An operation for which the processor has an instruction. A unary one has its operand twice.
    Float(FloatOperation, V, V),
    /// Any other operation on floats, which Rust carries out.
    FloatCall(FloatOperation, V, V),
    ToFloat(V),
    /// Rounds halves away from zero. It may give `Cell::MIN` for any float that no cell holds.
    ToNumber(V),
    /// Has Rust run some turns of a loop, and gives their number. It is never left out.
    Stride(Stride),
}

/// What a guard makes sure of.
#[derive(Clone, Copy, Debug)]
pub enum Check<V = Id> {
    /// The test has this outcome.
    Outcome(Test<V>, bool),
    /// The stack is at least this deep at its pointer.
    Depth(Stack, i32),
    /// The pointer could move up by so many values.
    Room(Stack, i32),
    /// Fuel is left after so much of it is spent. It is spent either way.
    Fuel(i32),
}

#[derive(Clone, Copy, Debug)]
pub enum Instruction<V = Id> {
    Define(V, Operation<V>),
    Store(Place<V>, Operand<V>),
    /// Moves the pointer of a stack up by so many values.
    MovePointer(Stack, i32),
    Spend(i32),
    /// Gives up the native callers, since the address stack may stop matching them.
    Cut,
    /// Takes the exit unless the check passes.
    Guard(Check<V>, ExitId),
}

/// The unit that a call or a jump goes to.
#[derive(Clone, Copy, Debug)]
pub enum Target<V = Id> {
    Own,
    /// The one at this address, which lies in memory.
    At(Operand<V>),
}

/// How a block ends. Between units, the stacks are in memory, but for the `top` of the data stack.
#[derive(Clone, Debug, Default)]
pub enum Ending {
    #[default]
    Open,
    Jump(BlockId, Vec<Operand>),
    /// Goes to the first block if the test holds, and otherwise to the second.
    Branch(Test, [BlockId; 2]),
    Exit(ExitId),
    /// The address stack is `nesting` deeper during the call. `next` gets the new top.
    Call {
        target: Target,
        top: Operand,
        nesting: i32,
        next: BlockId,
    },
    Leave {
        target: Target,
        top: Operand,
    },
    /// The pointer of the address stack is at the address to return to.
    Return {
        top: Operand,
    },
}

#[derive(Default)]
pub struct Block {
    pub parameters: Vec<Id>,
    pub instructions: Vec<Instruction>,
    pub ending: Ending,
    /// Whether its one parameter is the top of the data stack, as another unit passes it.
    pub receives_top: bool,
    pub door: Option<Door>,
}

/// How the machine's state differs from what is in memory, at some point of a unit.
#[derive(Clone, Debug)]
pub struct Snapshot<V = Id> {
    pub ip: Cell,
    /// The opcodes of the bundle that have yet to run, or none between two bundles.
    pub rest: Option<Cell>,
    /// The bundles that have run and are not paid for.
    pub debt: i32,
    /// The position of the top of each stack.
    pub tops: [i32; 4],
    pub slots: Vec<SlotValue<V>>,
}

#[derive(Clone, Copy, Debug)]
pub struct SlotValue<V = Id> {
    pub stack: Stack,
    pub position: i32,
    pub value: Operand<V>,
}

/// A way out of native code.
#[derive(Clone, Debug)]
pub struct Exit<V = Id> {
    pub reason: Reason,
    pub snapshot: Snapshot<V>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reason {
    /// Something that compiling again would not help with, such as a trap.
    Unusual,
    /// The code ahead had never run.
    Unexplored,
    /// A stack is shallower than a check demands, which may be more than the program needs.
    Shallow,
    /// The store ahead is into a cell whose kind is not `UNSEEN`.
    MarkedCell,
    /// The window of this shortcut cannot serve the `ii` ahead.
    Window(Transfer),
    /// The `ii` ahead needs the device. The unit goes on at this block.
    Device(BlockId),
}

/// The shortcuts that work through a window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Transfer {
    Print,
    Read,
    Write,
}

/// A way into the middle of a unit. It is open if the stacks hold the snapshot's constants.
#[derive(Clone, Debug)]
pub struct Door<V = Id> {
    pub snapshot: Snapshot<V>,
    pub least_depths: [i32; 4],
    /// The cells of memory that the block expects in registers.
    pub variables: Vec<(Cell, V)>,
}

#[derive(Default)]
pub struct Graph {
    /// The unit starts with the first.
    pub blocks: Vec<Block>,
    /// Each block comes after those that lead to it, but for the ends of loops.
    pub order: Vec<BlockId>,
    pub values: Vec<Definition>,
    pub exits: Vec<Exit>,
}

#[derive(Clone, Copy)]
pub struct Definition {
    pub operation: Operation,
    pub is_float: bool,
}

impl Graph {
    pub fn new_block(&mut self) -> BlockId {
        self.blocks.push(Block::default());
        self.blocks.len() - 1
    }

    pub fn new_value(&mut self, operation: Operation, is_float: bool) -> Id {
        self.values.push(Definition { operation, is_float });
        Id(self.values.len() as u32 - 1)
    }

    pub fn new_parameter(&mut self, block: BlockId, is_float: bool) -> Id {
        let id = self.new_value(Operation::Parameter, is_float);
        self.blocks[block].parameters.push(id);
        id
    }

    /// Adds an operation to the end of a block.
    pub fn define(&mut self, block: BlockId, operation: Operation) -> Id {
        use Operation::*;
        let is_float = match operation {
            Load(Place { area: Area::Stack(stack), .. }) => stack.holds_floats(),
            other => matches!(other, FloatConstant(_) | Float(..) | FloatCall(..) | ToFloat(_)),
        };
        let id = self.new_value(operation, is_float);
        self.blocks[block].instructions.push(Instruction::Define(id, operation));
        id
    }

    pub fn operation(&self, id: Id) -> Operation {
        self.values[id.index()].operation
    }
}
