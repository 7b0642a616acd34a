//! The floating point device: two stacks of doubles, and arithmetic on the first.

use nga_host::{Cell, Machine, Trap};

use super::pop_string;
use crate::fault::Fault;

/// How many floats each stack holds.
const DEEPEST: usize = 8192;

pub struct Floats {
    main: Stack,
    second: Stack,
}

impl Default for Floats {
    fn default() -> Self {
        let stack = |name| Stack { name, values: Vec::new() };
        Self { main: stack("float stack"), second: stack("second float stack") }
    }
}

impl Floats {
    pub fn clear(&mut self) {
        self.main.values.clear();
        self.second.values.clear();
    }

    pub fn invoke(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        let Self { main, second } = self;
        match machine.pop()? {
            0 => main.push(machine.pop()?.into()),
            1 => main.push(leading_number(&pop_string(machine)?)),
            2 => Ok(machine.push(main.pop()?.round() as Cell)?),
            3 => {
                let buffer = machine.pop()?;
                Ok(machine.store_string(buffer, text(main.pop()?).as_bytes())?)
            }
            4 => main.binary(|x, y| x + y),
            5 => main.binary(|x, y| x - y),
            6 => main.binary(|x, y| x * y),
            7 => main.binary(|x, y| x / y),
            8 => main.unary(f64::floor),
            9 => main.unary(f64::ceil),
            10 => main.unary(f64::sqrt),
            11 => main.compare(machine, f64::eq),
            12 => main.compare(machine, f64::ne),
            13 => main.compare(machine, f64::lt),
            14 => main.compare(machine, f64::gt),
            15 => Ok(machine.push(main.values.len() as Cell)?),
            16 => main.top().map(|&mut [x]| x).and_then(|x| main.push(x)),
            17 => main.pop().map(drop),
            18 => main.top::<2>().map(|pair| pair.reverse()),
            19 => main.binary(logarithm),
            20 => main.binary(f64::powf),
            21 => main.unary(f64::sin),
            22 => main.unary(f64::cos),
            23 => main.unary(f64::tan),
            24 => main.unary(f64::asin),
            25 => main.unary(f64::acos),
            26 => main.unary(f64::atan),
            27 => second.push(main.pop()?),
            28 => main.push(second.pop()?),
            29 => Ok(machine.push(second.values.len() as Cell)?),
            other => Err(Trap::UnknownOperation(other).into()),
        }
    }
}

struct Stack {
    name: &'static str,
    values: Vec<f64>,
}

impl Stack {
    fn push(&mut self, x: f64) -> Result<(), Fault> {
        if self.values.len() == DEEPEST {
            return Err(fault(self.name, "overflow"));
        }
        self.values.push(x);
        Ok(())
    }

    fn pop(&mut self) -> Result<f64, Fault> {
        self.values.pop().ok_or_else(|| fault(self.name, "underflow"))
    }

    fn top<const N: usize>(&mut self) -> Result<&mut [f64; N], Fault> {
        self.values.last_chunk_mut().ok_or_else(|| fault(self.name, "underflow"))
    }

    fn unary(&mut self, operation: impl Fn(f64) -> f64) -> Result<(), Fault> {
        self.top().map(|[x]| *x = operation(*x))
    }

    fn binary(&mut self, operation: impl Fn(f64, f64) -> f64) -> Result<(), Fault> {
        let y = self.pop()?;
        self.unary(|x| operation(x, y))
    }

    fn compare(
        &mut self,
        machine: &mut Machine,
        holds: impl Fn(&f64, &f64) -> bool,
    ) -> Result<(), Fault> {
        let (y, x) = (self.pop()?, self.pop()?);
        Ok(machine.push(-Cell::from(holds(&x, &y)))?)
    }
}

#[cold]
fn fault(stack: &str, what: &str) -> Fault {
    Fault::Cause(format!("{stack} {what}"))
}

/// A quotient of natural logarithms would put that of 1000 just below 3.
fn logarithm(x: f64, base: f64) -> f64 {
    match base {
        2.0 => x.log2(),
        10.0 => x.log10(),
        _ => x.log(base),
    }
}

fn text(x: f64) -> String {
    if x.is_nan() { "nan".into() } else { format!("{x:.6}") }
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
