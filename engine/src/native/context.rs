//! What native code and Rust share: the context, and the functions that native code calls.

use std::{ptr, slice};

use nga_host::Cell;

use super::ir::Stack;
use super::stride::{self, Arguments, Work};
use crate::code_map::Kind;
use crate::floats::FloatOperation;

/// Where native code keeps a value: a general register, a float register, or a spill slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Home(pub u8);

impl Home {
    pub const FIRST_FLOAT: u8 = 32;
    pub const FIRST_SPILL: u8 = 64;
    pub const SPILLS: u8 = 128;
    /// A slot that holds a value only while a cycle of moves is being broken.
    pub const TEMPORARY: Self = Self(Self::FIRST_SPILL + Self::SPILLS);

    pub fn index(self) -> usize {
        self.0.into()
    }

    pub fn is_register(self) -> bool {
        self.0 < Self::FIRST_SPILL
    }

    pub fn is_float_register(self) -> bool {
        (Self::FIRST_FLOAT..Self::FIRST_SPILL).contains(&self.0)
    }

    /// The processor's number for a register.
    pub fn number(self) -> u8 {
        self.0 % Self::FIRST_FLOAT
    }
}

/// How many units can be called through a link, which is quicker than through the table.
pub const LINKS: usize = 1024;
/// In place of an exit's number: a call or a jump found no unit at its address.
pub const NO_UNIT: u32 = u32::MAX;
/// In place of an exit's number: the outermost unit has returned, to where no unit starts.
pub const RETURNED: u32 = u32::MAX - 1;

/// All that native code can reach. Each pointer is held as a number.
#[repr(C)]
pub struct Context {
    /// The pointer of each stack. Those of the data stack and the address stack are in registers
    /// while native code runs, and so is the fuel.
    pub pointers: [usize; 4],
    /// Where each pointer is if its stack is empty, and the highest that it may be.
    pub bottoms: [usize; 4],
    pub ceilings: [usize; 4],
    pub kinds: usize,
    pub windows: usize,
    pub bytes: usize,
    /// For each address, how far from `code` the unit is that starts there. 0 leads to [`NO_UNIT`].
    pub table: usize,
    pub code: usize,
    pub memory: usize,
    pub memory_size: usize,
    pub fuel: i64,
    /// Where to enter native code.
    pub target: usize,
    /// The routine that leaves native code, and the number of the exit that was taken.
    pub exit_routine: usize,
    pub exit: u32,
    /// The processor's stack pointer: Rust's, where native code starts, and where it was at the last
    /// exit. Entering with that last one at 0 starts afresh.
    pub host_stack: usize,
    pub native_stack: usize,
    pub suspended_stack: usize,
    /// For whatever a sequence of instructions has no register for.
    pub scratch: [u64; 2],
    pub arguments: Arguments,
    /// What Rust needs when a strip calls it.
    pub visitor: usize,
    /// The spill slots, and the registers while Rust runs.
    pub homes: [u64; Home::TEMPORARY.0 as usize + 1],
    /// The code of the units that are called by a known address.
    pub links: [usize; LINKS],
}

impl Context {
    pub const EMPTY: Self = Self {
        pointers: [0; _],
        bottoms: [0; _],
        ceilings: [0; _],
        kinds: 0,
        windows: 0,
        bytes: 0,
        table: 0,
        code: 0,
        memory: 0,
        memory_size: 0,
        fuel: 0,
        target: 0,
        exit_routine: 0,
        exit: 0,
        host_stack: 0,
        native_stack: 0,
        suspended_stack: 0,
        scratch: [0; _],
        arguments: Arguments { first: 0, second: 0, count: 0, values: [0; _] },
        visitor: 0,
        homes: [0; _],
        links: [0; _],
    };

    /// The depth of a stack at its pointer.
    pub fn depth_of(&self, stack: Stack) -> i32 {
        self.pointers[stack as usize].wrapping_sub(self.bottoms[stack as usize]) as i32
            / stack.width()
    }
}

/// The float operations for which the processor has no instruction. A unary one ignores `y`.
pub extern "C" fn float_function(operation: FloatOperation, x: f64, y: f64) -> f64 {
    match (operation.unary(), operation.binary()) {
        (Some(function), _) => function(x),
        (_, Some(function)) => function(x, y),
        _ => f64::NAN,
    }
}

/// Works on the data stack, whose pointer is in the context, and gives a result.
pub type StackFunction = unsafe extern "C" fn(&mut Context) -> u32;

/// Takes the context and the most turns that there is fuel for, and gives the number that it did.
pub type StrideFunction = unsafe extern "C" fn(&Context, i64) -> usize;

pub fn stride_function(work: Work) -> StrideFunction {
    const WORKS: [Work; 4] = [Work::Search, Work::Compare, Work::Copy, Work::Fill];

    /// # Safety
    ///
    /// The context's `memory` and `kinds` must point to arrays of `memory_size` that nothing else uses.
    #[allow(unsafe_code)]
    unsafe extern "C" fn run<const WORK: usize>(context: &Context, most: i64) -> usize {
        let size = context.memory_size;
        let memory = ptr::with_exposed_provenance_mut::<Cell>(context.memory);
        let kinds = ptr::with_exposed_provenance::<Kind>(context.kinds);
        // SAFETY: the caller promises this.
        let (memory, kinds) = unsafe {
            (slice::from_raw_parts_mut(memory, size), slice::from_raw_parts(kinds, size))
        };
        // The processor takes long to read as one what it has just written as two, and the optimiser
        // would read both values as one. SAFETY: each is read through a reference.
        let values =
            context.arguments.values.each_ref().map(|it| unsafe { ptr::read_volatile(it) });
        let arguments = Arguments { values, ..context.arguments };
        stride::run(WORKS[WORK], &arguments, most.max(0) as usize, memory, kinds)
    }

    [run::<0>, run::<1>, run::<2>, run::<3>][work as usize]
}
