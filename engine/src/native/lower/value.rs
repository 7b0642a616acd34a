//! What is known of a value while code is being compiled.

use cranelift_codegen::ir;
use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use nga_host::Cell;

#[derive(Clone, Copy, PartialEq)]
pub enum Value {
    Known(Cell),
    /// The bits of a known float.
    KnownFloat(u64),
    /// A cell or a float in a register.
    Held(ir::Value),
    /// One of two known cells. A flag is one, and so is the address that `choose` makes of a flag.
    Choice {
        test: Test,
        yes: Cell,
        no: Cell,
    },
}

/// A comparison that is emitted only where it is used, so that it can merge with a branch.
#[derive(Clone, Copy, PartialEq)]
pub enum Test {
    Registers(IntCC, ir::Value, ir::Value),
    Constant(IntCC, ir::Value, Cell),
    Floats(FloatCC, ir::Value, ir::Value),
}

impl Test {
    pub fn negated(self) -> Self {
        match self {
            Self::Registers(condition, x, y) => Self::Registers(condition.complement(), x, y),
            Self::Constant(condition, x, y) => Self::Constant(condition.complement(), x, y),
            Self::Floats(condition, x, y) => Self::Floats(condition.complement(), x, y),
        }
    }
}

/// Whether something holds.
#[derive(Clone, Copy)]
pub enum Truth {
    Known(bool),
    If(Test),
}

impl Value {
    pub fn choice(test: Test, yes: Cell, no: Cell) -> Self {
        if yes == no { Self::Known(yes) } else { Self::Choice { test, yes, no } }
    }

    pub fn flag(test: Test) -> Self {
        Self::choice(test, -1, 0)
    }

    /// A constant's bits.
    pub fn bits(self) -> Option<u64> {
        match self {
            Self::Known(n) => Some(n as u64),
            Self::KnownFloat(bits) => Some(bits),
            Self::Held(_) | Self::Choice { .. } => None,
        }
    }

    pub fn is_constant(self) -> bool {
        self.bits().is_some()
    }

    /// Whether a cell equals `n`.
    pub fn equals(self, n: Cell) -> Truth {
        match self {
            Self::Held(x) => Truth::If(Test::Constant(IntCC::Equal, x, n)),
            Self::Choice { test, yes, .. } if yes == n => Truth::If(test),
            Self::Choice { test, no, .. } if no == n => Truth::If(test.negated()),
            _ => Truth::Known(self == Self::Known(n)),
        }
    }

    /// The result of an operation, if it can be worked out without any instruction.
    pub fn fold(x: Self, y: Self, operation: fn(Cell, Cell) -> Cell) -> Option<Self> {
        let test = match (x, y) {
            (Self::Known(x), Self::Known(y)) => return Some(Self::Known(operation(x, y))),
            (Self::Choice { test, .. }, _) | (_, Self::Choice { test, .. }) => test,
            _ => return None,
        };
        let outcome = |test| match (x.given(test), y.given(test)) {
            (Self::Known(x), Self::Known(y)) => Some(operation(x, y)),
            _ => None,
        };
        Some(Self::choice(test, outcome(test)?, outcome(test.negated())?))
    }

    /// The value on a path where `fact` is known to hold.
    pub fn given(self, fact: Test) -> Self {
        match self {
            Self::Choice { test, yes, .. } if test == fact => Self::Known(yes),
            Self::Choice { test, no, .. } if test == fact.negated() => Self::Known(no),
            _ => self,
        }
    }
}
