//! The opcodes' numbers and names, and how a cell holds four of them.

use std::iter;

use crate::cell::Cell;
use crate::trap::Trap;

/// The two-letter name of each opcode, by number.
pub const OPCODES: [&str; 30] = [
    "..", "li", "du", "dr", "sw", "pu", "po", "ju", "ca", "cc", "re", "eq", "ne", "lt", "gt", "fe",
    "st", "ad", "su", "mu", "di", "an", "or", "xo", "sh", "zr", "en", "ie", "iq", "ii",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opcode {
    Nop = 0,
    Literal = 1,
    Dup = 2,
    Drop = 3,
    Swap = 4,
    Push = 5,
    Pop = 6,
    Jump = 7,
    Call = 8,
    CallIf = 9,
    Return = 10,
    Equal = 11,
    NotEqual = 12,
    Less = 13,
    Greater = 14,
    Fetch = 15,
    Store = 16,
    Add = 17,
    Subtract = 18,
    Multiply = 19,
    Divide = 20,
    And = 21,
    Or = 22,
    Xor = 23,
    Shift = 24,
    ReturnIfZero = 25,
    Halt = 26,
    CountDevices = 27,
    QueryDevice = 28,
    InvokeDevice = 29,
}

impl Opcode {
    /// The opcode that has this number.
    pub const fn numbered(number: u8) -> Option<Self> {
        Some(match number {
            0 => Self::Nop,
            1 => Self::Literal,
            2 => Self::Dup,
            3 => Self::Drop,
            4 => Self::Swap,
            5 => Self::Push,
            6 => Self::Pop,
            7 => Self::Jump,
            8 => Self::Call,
            9 => Self::CallIf,
            10 => Self::Return,
            11 => Self::Equal,
            12 => Self::NotEqual,
            13 => Self::Less,
            14 => Self::Greater,
            15 => Self::Fetch,
            16 => Self::Store,
            17 => Self::Add,
            18 => Self::Subtract,
            19 => Self::Multiply,
            20 => Self::Divide,
            21 => Self::And,
            22 => Self::Or,
            23 => Self::Xor,
            24 => Self::Shift,
            25 => Self::ReturnIfZero,
            26 => Self::Halt,
            27 => Self::CountDevices,
            28 => Self::QueryDevice,
            29 => Self::InvokeDevice,
            _ => return None,
        })
    }

    /// The four opcodes of a bundle in the order in which they run, which is lowest byte first.
    pub fn unpack(bundle: Cell) -> Result<[Self; 4], Trap> {
        match bundle.to_le_bytes().map(Self::numbered) {
            [Some(a), Some(b), Some(c), Some(d)] => Ok([a, b, c, d]),
            _ => Err(Trap::BadOpcode(bundle)),
        }
    }

    /// The same opcodes one at a time, until only no-ops are left.
    pub(crate) fn of_bundle(mut bundle: Cell) -> Result<impl Iterator<Item = Self>, Trap> {
        Self::unpack(bundle)?;
        Ok(iter::from_fn(move || {
            let lowest_byte = (bundle != 0).then_some(bundle as u8)?;
            bundle >>= 8;
            Self::numbered(lowest_byte)
        }))
    }
}
