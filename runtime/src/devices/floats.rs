//! The floating point device. The engine has its stacks and its arithmetic; here are its numbers.

use nga_engine::FloatFault;
use nga_engine::FloatOperation::{self, *};
use nga_host::Cell;

use super::call::Call;
use crate::fault::Fault;

/// `buffer -`
const TO_TEXT: Cell = 3;
/// Releases differ in which of these is which.
pub const FIRST_OF_COSINE_AND_TANGENT: Cell = 22;
pub const SECOND_OF_COSINE_AND_TANGENT: Cell = 23;

/// The operations by number, but for [`TO_TEXT`].
const fn numbered(first: FloatOperation, second: FloatOperation) -> [Option<FloatOperation>; 30] {
    [
        Some(FromNumber),
        Some(FromText),
        Some(ToNumber),
        None,
        Some(Add),
        Some(Subtract),
        Some(Multiply),
        Some(Divide),
        Some(Floor),
        Some(Ceiling),
        Some(SquareRoot),
        Some(Equal),
        Some(NotEqual),
        Some(Less),
        Some(Greater),
        Some(Depth),
        Some(Dup),
        Some(Drop),
        Some(Swap),
        Some(Logarithm),
        Some(Power),
        Some(Sine),
        Some(first),
        Some(second),
        Some(ArcSine),
        Some(ArcCosine),
        Some(ArcTangent),
        Some(Push),
        Some(Pop),
        Some(SecondDepth),
    ]
}

pub fn operations(tangent_first: bool) -> &'static [Option<FloatOperation>] {
    match tangent_first {
        true => &const { numbered(Tangent, Cosine) },
        false => &const { numbered(Cosine, Tangent) },
    }
}

pub fn invoke(call: &mut Call, tangent_first: bool) -> Result<(), Fault> {
    let number = call.pop()?;
    if number == TO_TEXT {
        let buffer = call.pop()?;
        let x = call.machine.floats().main.pop().map_err(fault)?;
        let text = if x.is_nan() { "nan".into() } else { format!("{x:.6}") };
        return call.store_text(buffer, text.as_bytes());
    }
    match operations(tangent_first).get(number as usize) {
        Some(&Some(operation)) => call.machine.float(operation).map_err(fault),
        _ => Err(Fault::unknown_operation(number)),
    }
}

#[cold]
fn fault(fault: FloatFault) -> Fault {
    match fault {
        FloatFault::Trap(trap) => trap.into(),
        _ => Fault::Cause(fault.to_string()),
    }
}
