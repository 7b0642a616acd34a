//! The ways in which a run ends early.

use crate::cell::Cell;
use std::fmt;

/// Why the machine could not go on. An opcode that traps leaves its operands where they were.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trap {
    DataUnderflow,
    DataOverflow,
    AddressUnderflow,
    AddressOverflow,
    BadAddress(Cell),
    /// The bundle holds an opcode above 29. None of it has run.
    BadOpcode(Cell),
    DivisionByZero,
    UnknownDevice(Cell),
    UnknownOperation(Cell),
    BadHandle(Cell),
    /// Raised between bundles, so the run can go on once it has more fuel.
    OutOfFuel,
    /// A token is longer than the TIB, which holds this many characters.
    TokenTooLong(usize),
    /// A device failed, and knows why.
    Device,
    /// The program asked a device to end it with this status.
    Exit(Cell),
}

impl fmt::Display for Trap {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::DataUnderflow => write!(f, "data stack underflow"),
            Self::DataOverflow => write!(f, "data stack overflow"),
            Self::AddressUnderflow => write!(f, "address stack underflow"),
            Self::AddressOverflow => write!(f, "address stack overflow"),
            Self::BadAddress(address) => write!(f, "address {address} is outside memory"),
            Self::BadOpcode(bundle) => write!(f, "invalid opcode in bundle {bundle}"),
            Self::DivisionByZero => write!(f, "division by zero"),
            Self::UnknownDevice(slot) => write!(f, "unknown device {slot}"),
            Self::UnknownOperation(number) => write!(f, "unknown device operation {number}"),
            Self::BadHandle(handle) => write!(f, "file handle {handle} is not open"),
            Self::OutOfFuel => write!(f, "out of fuel"),
            Self::TokenTooLong(most) => write!(f, "token too long: the limit is {most} bytes"),
            Self::Device => write!(f, "a device failed"),
            Self::Exit(status) => write!(f, "exit with status {status}"),
        }
    }
}

impl std::error::Error for Trap {}
