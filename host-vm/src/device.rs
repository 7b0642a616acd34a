//! The types of the standard devices, and the operations that the in-memory devices offer.

use crate::cell::Cell;

pub const OUTPUT: Cell = 0;
pub const KEYBOARD: Cell = 1;
pub const FLOATS: Cell = 2;
pub const FILES: Cell = 4;
pub const GOPHER: Cell = 5;
pub const UNIX: Cell = 8;
pub const SCRIPTING: Cell = 9;
pub const RANDOM: Cell = 10;
pub const IMAGE: Cell = 1000;

/// The operations of [`FILES`].
pub mod file {
    use crate::cell::Cell;

    /// `name mode -- handle`, which is 0 on failure.
    pub const OPEN: Cell = 0;
    /// `handle --`
    pub const CLOSE: Cell = 1;
    /// `handle -- byte`, which is 0 at the end.
    pub const READ: Cell = 2;
    /// `byte handle --`
    pub const WRITE: Cell = 3;
    /// `handle -- position`
    pub const TELL: Cell = 4;
    /// `position handle --`
    pub const SEEK: Cell = 5;
    /// `handle -- size`
    pub const SIZE: Cell = 6;
    /// `name --`
    pub const DELETE: Cell = 7;
    /// `handle --`
    pub const FLUSH: Cell = 8;
}

/// The modes of [`file::OPEN`].
pub mod mode {
    use crate::cell::Cell;

    pub const READ: Cell = 0;
    pub const WRITE: Cell = 1;
    pub const APPEND: Cell = 2;
    pub const UPDATE: Cell = 3;
}

/// The operations of [`SCRIPTING`].
pub mod scripting {
    use crate::cell::Cell;

    /// `-- count`
    pub const ARGUMENT_COUNT: Cell = 0;
    /// `buffer index -- buffer`, where index 0 is the first argument after the script.
    pub const ARGUMENT: Cell = 1;
    /// `name --`. The in-memory devices lack it.
    pub const INCLUDE: Cell = 2;
    /// `buffer -- buffer`
    pub const SCRIPT_NAME: Cell = 3;
}

/// The operations of [`UNIX`].
pub mod unix {
    use crate::cell::Cell;

    /// `status --`
    pub const EXIT: Cell = 6;
}
