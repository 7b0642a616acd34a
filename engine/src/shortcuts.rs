//! The frequent device operations that the engine may carry out by itself.

use nga_host::Cell;

use crate::floats::FloatOperation;

/// What a set of devices promises about its most frequent operations. The default promises nothing.
///
/// `Devices::invoke` must still serve each of them, since the engine takes only the ordinary cases.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shortcuts {
    pub printing: Printing,
    /// The float device's operations, by number, that do nothing but call `Machine::float`.
    pub floats: &'static [Option<FloatOperation>],
    /// Whether `Devices::unread` and `Devices::room` serve the reading and writing of single bytes.
    /// A file's position must then move on by one with each byte that is read.
    pub files: bool,
}

/// Some of the next bytes of a file, or none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Unread<'a> {
    pub bytes: &'a [u8],
    /// The position in the file of the first of them.
    pub position: u64,
}

/// The values that the engine collects for `Devices::print`, in place of invoking the output device.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Printing {
    #[default]
    Nothing,
    /// Those from 0 to 127.
    Ascii,
    /// The low byte of every value.
    Bytes,
}

impl Printing {
    pub(crate) fn covers(self, value: Cell) -> bool {
        match self {
            Self::Nothing => false,
            Self::Ascii => (0..128).contains(&value),
            Self::Bytes => true,
        }
    }
}
