//! What native code and Rust share: the layout of the context, and the functions' signatures.

use nga_host::Cell;

use super::stacks::STACKS;
use crate::floats::FloatOperation;

/// All that native code can reach. Each pointer is held as a number, which only native code follows.
#[repr(C)]
#[derive(Default)]
pub struct Context {
    pub places: Places,
    /// The address just past the top of each stack. While a region runs, it keeps these to itself.
    pub ends: [usize; STACKS],
    pub output: Window,
    pub input: Window,
    pub written: Window,
    /// The address of a table with each region's [`Function`], or 0 where it has none.
    pub functions: usize,
    /// No call is made once the processor's own stack has grown down to this address.
    pub stack_floor: usize,
    /// A function that runs `ii` on the state in this context, and gives 1 if native code may go on.
    pub invoke_device: usize,
    pub ip: Cell,
    pub fuel: u64,
    /// The region that took an exit, and that exit's number.
    pub region: u32,
    pub exit: u32,
}

/// Where the machine's arrays lie.
#[repr(C)]
#[derive(Default, PartialEq)]
pub struct Places {
    pub memory: usize,
    pub kinds: usize,
    /// The bottom of each stack.
    pub starts: [usize; STACKS],
    pub output: usize,
    pub input: usize,
    pub written: usize,
}

/// The addresses of a buffer's next byte and of its end, and the file that it is for.
#[repr(C)]
#[derive(Default)]
pub struct Window {
    pub next: usize,
    pub end: usize,
    pub handle: Cell,
    /// The position in the file of the buffer's first byte, or -1 if that is not known.
    pub origin: Cell,
}

/// A compiled region. Its arguments are the context, the ends of the data stack and the address
/// stack, and the fuel.
pub type Function = unsafe extern "C" fn(*mut Context, usize, usize, u64) -> Outcome;

#[repr(C)]
pub struct Outcome {
    /// [`EXITED`], or the end of the data stack if a subroutine has returned. The address that it
    /// returns to is then still on the address stack.
    pub data_end: usize,
    pub fuel: u64,
}

/// The context tells which exit was taken. Each native caller passes this on at once.
pub const EXITED: usize = 0;

/// The float operations for which the processor has no instruction. A unary one ignores `y`.
pub extern "C" fn float_function(operation: FloatOperation, x: f64, y: f64) -> f64 {
    match (operation.unary(), operation.binary()) {
        (Some(function), _) => function(x),
        (_, Some(function)) => function(x, y),
        _ => f64::NAN,
    }
}
