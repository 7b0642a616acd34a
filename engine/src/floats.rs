//! The two stacks of doubles that the float device works on, and its arithmetic.

use std::fmt;

use nga_host::{Cell, Trap};

/// How many floats each stack holds.
pub(crate) const DEEPEST: usize = 8192;
const LONGEST_LITERAL: usize = 64;

/// What the float device can do, but for writing a float as text. Each dialect numbers these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum FloatOperation {
    /// Takes a number from the data stack.
    FromNumber,
    /// Takes a string's address from the data stack, and reads the float that it starts with, or 0.
    FromText,
    /// Rounds halves away from zero, and gives the nearest number that a cell holds.
    ToNumber,
    Add,
    Subtract,
    Multiply,
    Divide,
    Floor,
    Ceiling,
    SquareRoot,
    Equal,
    NotEqual,
    Less,
    Greater,
    Depth,
    Dup,
    Drop,
    Swap,
    /// The base is on top.
    Logarithm,
    Power,
    Sine,
    Cosine,
    Tangent,
    ArcSine,
    ArcCosine,
    ArcTangent,
    /// Moves a float to the second stack.
    Push,
    /// Moves a float back from the second stack.
    Pop,
    SecondDepth,
}

impl FloatOperation {
    /// The function of an operation that replaces the top float.
    pub(crate) fn unary(self) -> Option<fn(f64) -> f64> {
        Some(match self {
            Self::Floor => f64::floor,
            Self::Ceiling => f64::ceil,
            Self::SquareRoot => f64::sqrt,
            Self::Sine => f64::sin,
            Self::Cosine => f64::cos,
            Self::Tangent => f64::tan,
            Self::ArcSine => f64::asin,
            Self::ArcCosine => f64::acos,
            Self::ArcTangent => f64::atan,
            _ => return None,
        })
    }

    /// The function of an operation that replaces the top two floats by one.
    pub(crate) fn binary(self) -> Option<fn(f64, f64) -> f64> {
        Some(match self {
            Self::Add => |x, y| x + y,
            Self::Subtract => |x, y| x - y,
            Self::Multiply => |x, y| x * y,
            Self::Divide => |x, y| x / y,
            Self::Logarithm => logarithm,
            Self::Power => f64::powf,
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatFault {
    /// The data stack or memory was at fault.
    Trap(Trap),
    /// The stack of this name is empty.
    Underflow(&'static str),
    /// The stack of this name is full.
    Overflow(&'static str),
}

impl From<Trap> for FloatFault {
    fn from(trap: Trap) -> Self {
        Self::Trap(trap)
    }
}

impl fmt::Display for FloatFault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Trap(trap) => trap.fmt(f),
            Self::Underflow(stack) => write!(f, "{stack} underflow"),
            Self::Overflow(stack) => write!(f, "{stack} overflow"),
        }
    }
}

impl std::error::Error for FloatFault {}

pub struct FloatStack {
    name: &'static str,
    /// Empty until it is needed, which spares a short script the time, and then `DEEPEST` long.
    pub(crate) floats: Vec<f64>,
    pub(crate) depth: usize,
}

impl FloatStack {
    fn new(name: &'static str) -> Self {
        Self { name, floats: Vec::new(), depth: 0 }
    }

    #[inline]
    pub(crate) fn allocate(&mut self) {
        if self.floats.is_empty() {
            self.floats = vec![0.0; DEEPEST];
        }
    }

    /// Bottom first.
    pub fn values(&self) -> &[f64] {
        &self.floats[..self.depth]
    }

    pub fn push(&mut self, x: f64) -> Result<(), FloatFault> {
        self.allocate();
        *self.floats.get_mut(self.depth).ok_or(FloatFault::Overflow(self.name))? = x;
        self.depth += 1;
        Ok(())
    }

    pub fn pop(&mut self) -> Result<f64, FloatFault> {
        self.depth = self.depth.checked_sub(1).ok_or(FloatFault::Underflow(self.name))?;
        Ok(self.floats[self.depth])
    }

    fn top<const N: usize>(&mut self) -> Result<&mut [f64; N], FloatFault> {
        self.floats[..self.depth].last_chunk_mut().ok_or(FloatFault::Underflow(self.name))
    }

    fn compare(&mut self, holds: fn(&f64, &f64) -> bool) -> Result<Cell, FloatFault> {
        let [x, y] = *self.top()?;
        self.depth -= 2;
        Ok(-Cell::from(holds(&x, &y)))
    }

    fn move_top_to(&mut self, other: &mut Self) -> Result<(), FloatFault> {
        let [x] = *self.top()?;
        other.push(x)?;
        self.depth -= 1;
        Ok(())
    }
}

pub struct Floats {
    pub main: FloatStack,
    pub second: FloatStack,
}

impl Floats {
    pub(crate) fn new() -> Self {
        Self { main: FloatStack::new("float stack"), second: FloatStack::new("second float stack") }
    }

    /// Empties both stacks.
    pub fn clear(&mut self) {
        self.main.depth = 0;
        self.second.depth = 0;
    }

    pub(crate) fn apply(
        &mut self,
        operation: FloatOperation,
        machine: &mut nga_host::Machine,
    ) -> Result<(), FloatFault> {
        match operation {
            FloatOperation::FromNumber => self.main.push(machine.pop()?.into()),
            FloatOperation::FromText => {
                let address = machine.pop()?;
                self.main.push(leading_number(&machine.string(address)?))
            }
            _ => Ok(self.calculate(operation)?.map_or(Ok(()), |n| machine.push(n))?),
        }
    }

    /// Carries out an operation that takes nothing from the data stack, and gives what it leaves
    /// there. One that fails changes nothing.
    pub(crate) fn calculate(
        &mut self,
        operation: FloatOperation,
    ) -> Result<Option<Cell>, FloatFault> {
        use FloatOperation::*;
        let Self { main, second } = self;
        match operation {
            ToNumber => return Ok(Some(main.pop()?.round() as Cell)),
            Equal => return main.compare(f64::eq).map(Some),
            NotEqual => return main.compare(f64::ne).map(Some),
            Less => return main.compare(f64::lt).map(Some),
            Greater => return main.compare(f64::gt).map(Some),
            Depth => return Ok(Some(main.depth as Cell)),
            SecondDepth => return Ok(Some(second.depth as Cell)),
            Dup => {
                let [x] = *main.top()?;
                main.push(x)?;
            }
            Drop => _ = main.pop()?,
            Swap => main.top::<2>()?.reverse(),
            Push => main.move_top_to(second)?,
            Pop => second.move_top_to(main)?,
            _ => {
                if let Some(function) = operation.binary() {
                    let [x, y] = main.top()?;
                    *x = function(*x, *y);
                    main.depth -= 1;
                } else if let Some(function) = operation.unary() {
                    let [x] = main.top()?;
                    *x = function(*x);
                }
            }
        }
        Ok(None)
    }
}

/// The float in a string, unless that is too long for a literal or `cell` lacks a part of it.
pub(crate) fn literal(start: Cell, mut cell: impl FnMut(Cell) -> Option<Cell>) -> Option<f64> {
    let mut text = [0; LONGEST_LITERAL];
    for length in 0..LONGEST_LITERAL {
        match cell(start.checked_add(length as Cell)?)? {
            0 => return Some(leading_number(&text[..length])),
            c => text[length] = c as u8,
        }
    }
    None
}

/// A quotient of natural logarithms would put that of 1000 just below 3.
fn logarithm(x: f64, base: f64) -> f64 {
    match base {
        2.0 => x.log2(),
        10.0 => x.log10(),
        _ => x.log(base),
    }
}

/// The longest number at the start of the text, after any blanks, or else 0.
fn leading_number(text: &[u8]) -> f64 {
    let text = text.trim_ascii_start();
    let skip =
        |at: usize, any: &[u8]| at + usize::from(text.get(at).is_some_and(|c| any.contains(c)));
    let digits = |at: usize| at + text[at..].iter().take_while(|c| c.is_ascii_digit()).count();
    let sign = skip(0, b"+-");
    let mantissa = digits(skip(digits(sign), b"."));
    let exponent = digits(skip(skip(mantissa, b"eE"), b"+-"));
    let word = sign + "inf".len();
    let parse = |end| str::from_utf8(text.get(..end)?).ok()?.parse().ok();
    [exponent, mantissa, word].into_iter().find_map(parse).unwrap_or(0.0)
}
