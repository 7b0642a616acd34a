//! What is known of a value, without running the code that makes it.

use nga_host::Cell;
use nga_host::internal::Opcode;

/// Names an unknown value, so that a test of one copy tells about the others.
pub(super) type Id = u32;

/// A value on the data stack or the address stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Value {
    Number(Cell),
    /// One of two numbers, by whether the value `test` is 0. A flag is such a value, and so is the
    /// quotation that a flag picks.
    Either {
        test: Id,
        unless_zero: Cell,
        if_zero: Cell,
    },
    Unknown {
        id: Id,
        origin: Origin,
        is_zero: Option<bool>,
    },
    /// The way back from a call of `callee`, whose last cell is `site`.
    Return {
        site: Cell,
        callee: Cell,
    },
    /// What was on the address stack at the start, from the top. Number 0 is the way back.
    Caller(usize),
}

/// Where an unknown value came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// It was on the stack at the start, so far from the top.
    Input(usize),
    /// It was worked out from such a value.
    FromInput,
    /// It was reached through the kernel's directory, and has this value in the image.
    Directory(Cell),
    /// It was fetched from a variable of the standard words, which has this value in the image.
    Vector(Cell),
    /// It is the slot of the device of this type.
    Slot(Cell),
    /// It is what arithmetic has made of the address of some code.
    Mangled,
    /// It points into a temporary string.
    Temporary,
    /// It is some value less one, as an address is that is meant to be returned to.
    Decremented {
        is_from_input: bool,
    },
    /// It was worked out from a return address.
    Route,
    Other,
}

impl Origin {
    /// Whether the word's caller has a say in the value.
    pub fn is_from_input(self) -> bool {
        matches!(self, Self::Input(_) | Self::FromInput | Self::Decremented { is_from_input: true })
    }
}

/// Gives out ids. The lowest are those of the inputs.
pub(super) struct Ids(Id);

impl Ids {
    pub fn new() -> Self {
        Self(1 << 24)
    }

    pub fn next(&mut self) -> Id {
        self.0 += 1;
        self.0
    }

    pub fn unknown(&mut self, origin: Origin) -> Value {
        Value::Unknown { id: self.next(), origin, is_zero: None }
    }

    pub fn flag(&mut self) -> Value {
        Value::either(self.next(), -1, 0)
    }
}

impl Value {
    pub fn input(index: usize) -> Self {
        Self::Unknown { id: index as Id, origin: Origin::Input(index), is_zero: None }
    }

    pub fn either(test: Id, unless_zero: Cell, if_zero: Cell) -> Self {
        match unless_zero == if_zero {
            true => Self::Number(if_zero),
            false => Self::Either { test, unless_zero, if_zero },
        }
    }

    pub fn number(self) -> Option<Cell> {
        match self {
            Self::Number(n) => Some(n),
            Self::Unknown { is_zero: Some(true), .. } => Some(0),
            _ => None,
        }
    }

    pub fn origin(self) -> Origin {
        match self {
            Self::Unknown { origin, .. } => origin,
            Self::Return { .. } | Self::Caller(_) => Origin::Route,
            Self::Number(_) | Self::Either { .. } => Origin::Other,
        }
    }

    /// The value whose being 0 or not settles something about this one.
    pub fn test(self) -> Option<Id> {
        match self {
            Self::Either { test, .. } => Some(test),
            Self::Unknown { id, is_zero: None, .. } => Some(id),
            _ => None,
        }
    }

    pub fn is_zero(self) -> Option<bool> {
        match self {
            Self::Number(n) => Some(n == 0),
            Self::Either { unless_zero, if_zero, .. } => {
                (unless_zero != 0 && if_zero != 0).then_some(false)
            }
            Self::Unknown { is_zero, .. } => is_zero,
            Self::Return { .. } => Some(false),
            Self::Caller(_) => None,
        }
    }

    pub fn is_flag(self) -> bool {
        self.choices().is_some_and(|it| it.iter().all(|n| matches!(n, -1 | 0)))
    }

    /// The numbers that it can be, if there are at most two.
    pub fn choices(self) -> Option<[Cell; 2]> {
        match self {
            Self::Either { unless_zero, if_zero, .. } => Some([unless_zero, if_zero]),
            _ => self.number().map(|n| [n, n]),
        }
    }

    /// This value, given that another is or is not 0.
    pub fn assuming(self, tested: Id, zero: bool) -> Self {
        match self {
            Self::Either { test, unless_zero, if_zero } if test == tested => {
                Self::Number(if zero { if_zero } else { unless_zero })
            }
            Self::Unknown { id, origin, .. } if id == tested => {
                Self::Unknown { id, origin, is_zero: Some(zero) }
            }
            _ => self,
        }
    }

    /// What a comparison, or an opcode of arithmetic other than division, makes of two values.
    pub fn combine(opcode: Opcode, x: Self, y: Self, ids: &mut Ids) -> Self {
        let known = of_choices(opcode, x, y).or_else(|| by_identity(opcode, x, y));
        known.unwrap_or_else(|| match opcode {
            Opcode::Equal | Opcode::NotEqual | Opcode::Less | Opcode::Greater => ids.flag(),
            Opcode::And | Opcode::Or | Opcode::Xor if x.is_flag() && y.is_flag() => ids.flag(),
            _ => ids.unknown(origin_of(opcode, x, y)),
        })
    }
}

/// The result for each outcome of a test, if both values depend on that test alone.
fn of_choices(opcode: Opcode, x: Value, y: Value) -> Option<Value> {
    let ([x1, x0], [y1, y0]) = (x.choices()?, y.choices()?);
    let test = match (x.test(), y.test()) {
        (Some(first), Some(second)) if first != second => return None,
        (first, second) => first.or(second).unwrap_or_default(),
    };
    Some(Value::either(test, calculate(opcode, x1, y1), calculate(opcode, x0, y0)))
}

/// The result where it does not depend on an unknown operand, or only on whether that is 0.
fn by_identity(opcode: Opcode, x: Value, y: Value) -> Option<Value> {
    use Opcode::*;
    if let (Value::Unknown { id: first, .. }, Value::Unknown { id: second, .. }) = (x, y)
        && first == second
        && matches!(opcode, Equal | NotEqual | Less | Greater | Subtract | Xor)
    {
        return Some(Value::Number(calculate(opcode, 0, 0)));
    }
    let (other, n) = match (x.number(), y.number()) {
        (_, Some(n)) => (x, n),
        (Some(n), _) if !matches!(opcode, Subtract | Shift) => (y, n),
        _ => return None,
    };
    match (opcode, n) {
        (And, 0) | (Or, -1) => Some(Value::Number(n)),
        (And, -1) | (Or | Xor | Add | Subtract, 0) => Some(other),
        (Equal | NotEqual, 0) => {
            let [unless_zero, if_zero] = [1, 0].map(|x| calculate(opcode, x, 0));
            match other.is_zero() {
                Some(zero) => Some(Value::Number(if zero { if_zero } else { unless_zero })),
                None => Some(Value::either(other.test()?, unless_zero, if_zero)),
            }
        }
        _ => None,
    }
}

fn origin_of(opcode: Opcode, x: Value, y: Value) -> Origin {
    use Origin::*;
    let step = match opcode {
        Opcode::Add => y.number(),
        Opcode::Subtract => y.number().map(Cell::wrapping_neg),
        _ => None,
    };
    match (x.origin(), y.origin(), step) {
        (Directory(address), _, Some(step)) => Directory(address.wrapping_add(step)),
        (Temporary, _, Some(_)) => Temporary,
        (Mangled, ..) | (_, Mangled, _) => Mangled,
        (Route, ..) | (_, Route, _) => Route,
        (origin, _, Some(-1)) => Decremented { is_from_input: origin.is_from_input() },
        (first, second, _) if first.is_from_input() || second.is_from_input() => FromInput,
        _ => Other,
    }
}

fn calculate(opcode: Opcode, x: Cell, y: Cell) -> Cell {
    match opcode {
        Opcode::Equal => -Cell::from(x == y),
        Opcode::NotEqual => -Cell::from(x != y),
        Opcode::Less => -Cell::from(x < y),
        Opcode::Greater => -Cell::from(x > y),
        Opcode::Add => x.wrapping_add(y),
        Opcode::Subtract => x.wrapping_sub(y),
        Opcode::Multiply => x.wrapping_mul(y),
        Opcode::And => x & y,
        Opcode::Or => x | y,
        Opcode::Xor => x ^ y,
        _ if y < 0 => x.unbounded_shl(y.unsigned_abs()),
        _ => x.unbounded_shr(y.unsigned_abs()),
    }
}
