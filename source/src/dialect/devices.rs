//! The device tables: what each dialect finds in the slots of its machine.

use nga_host::{Cell, device};

/// `buffer - buffer`: the scripting operation by which an image of 2026 asks, at each new header,
/// what file it is reading. At a listener the name is empty.
pub const CURRENT_FILE: Cell = 4;

/// The version that each slot reports, and the device in it.
pub type DeviceTable = &'static [(Cell, Device)];

/// A device, with whatever sets it apart from others of its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Device {
    /// Standard output.
    Output,
    /// Standard input.
    Keyboard {
        /// Whether DEL arrives as a backspace.
        renames_delete: bool,
    },
    /// Floating point.
    Floats {
        /// Whether the tangent has the lower number, and the cosine the higher.
        tangent_first: bool,
    },
    /// A file of numbered blocks.
    Blocks,
    /// Files and pipes, by handle.
    Files {
        /// Whether the first read past the end gives -1.
        marks_end: bool,
    },
    /// A gopher client.
    Gopher,
    /// The date and the time. It took over the gopher client's type.
    Clock,
    /// TCP over IPv4.
    Sockets,
    /// Processes and the environment.
    Unix {
        /// Whether `unix:execute` takes the place of the operations that print and tell the time.
        executes: bool,
    },
    /// The program's arguments, and the files that are being read.
    Scripting,
    /// Random numbers.
    Random,
    /// The terminal's size and modes.
    Terminal,
    /// Saves the running image.
    Image,
    /// Words to call in place of a trap.
    ErrorHandlers,
    /// Ours: the working folder, and files taken whole.
    Folders,
    /// Ours: keeps a listener alive, and edits its lines.
    Listener,
    /// Ours: warnings and errors that do not stop the run.
    Notices,
    /// Ours: what the glossary says of a built-in word.
    Glossary,
    /// Eight cores that share memory.
    Cores,
    /// Makes the next arithmetic unsigned.
    Unsigned,
}

impl Device {
    /// The type by which a program finds it.
    pub const fn kind(self) -> Cell {
        match self {
            Self::Output => device::OUTPUT,
            Self::Keyboard { .. } => device::KEYBOARD,
            Self::Floats { .. } => device::FLOATS,
            Self::Blocks => 3,
            Self::Files { .. } => device::FILES,
            Self::Gopher | Self::Clock => device::GOPHER,
            Self::Sockets => 7,
            Self::Unix { .. } => device::UNIX,
            Self::Scripting => device::SCRIPTING,
            Self::Random => device::RANDOM,
            Self::Terminal => 14,
            Self::Image => device::IMAGE,
            Self::ErrorHandlers => 1234,
            Self::Folders => 2001,
            Self::Listener => 2002,
            Self::Glossary => 2003,
            Self::Notices => 2902,
            Self::Cores => 8000,
            Self::Unsigned => 8101,
        }
    }
}

/// The devices of 2019. Programs without a dictionary rely on these slots.
pub const OF_2019: DeviceTable = &[
    (0, Device::Output),
    (0, Device::Keyboard { renames_delete: false }),
    (0, Device::Files { marks_end: false }),
    (1, Device::Floats { tangent_first: false }),
    (0, Device::Scripting),
    (0, Device::Unix { executes: false }),
    (0, Device::Gopher),
    (0, Device::Random),
    (0, Device::Image),
    (0, Device::Folders),
    (1, Device::Listener),
];

/// The devices of 2026.
pub const OF_2026: DeviceTable = &[
    (0, Device::Output),
    (0, Device::Keyboard { renames_delete: true }),
    (3, Device::Files { marks_end: true }),
    (1, Device::Floats { tangent_first: true }),
    (3, Device::Scripting),
    (3, Device::Unix { executes: true }),
    (0, Device::Clock),
    (0, Device::Random),
    (0, Device::Image),
    (0, Device::Folders),
    (1, Device::Listener),
    (0, Device::Blocks),
    (0, Device::Sockets),
    (0, Device::Terminal),
    (0, Device::ErrorHandlers),
    (0, Device::Cores),
    (0, Device::Unsigned),
    (0, Device::Notices),
    (0, Device::Glossary),
];

/// The devices of RetroForth 9.2.
pub const OF_9_2: DeviceTable = &[
    (0, Device::Output),
    (0, Device::Keyboard { renames_delete: false }),
    (0, Device::Files { marks_end: false }),
    (0, Device::Folders),
    (0, Device::Notices),
];

/// The devices that came after 2019, each with a word by which an image shows that it expects it.
pub const ADDED_LATER: [(&str, Device); 6] = [
    ("block:read", Device::Blocks),
    ("socket:create", Device::Sockets),
    ("ioctl:term-size", Device::Terminal),
    ("err:set-handler", Device::ErrorHandlers),
    ("core:start", Device::Cores),
    ("unsigned:lt?", Device::Unsigned),
];
