//! The one description of each dialect. Other code reads its fields, and never asks which it is.

pub mod devices;
pub mod habits;

use std::fmt;
use std::path::Path;

use nga_host::{Cell, Dictionary};

use devices::DeviceTable;
use habits::{Encoding, Entry, Feeding, Flags, Headroom, Leftovers, OwnReader, Sequences};

use crate::headers::chained::Chained;
use crate::headers::packed::Packed;
use crate::headers::{Header, HeaderLayout, Style};

/// The cell in which an image of 2026 holds the xt of `d:rehash`.
const REHASH_FUNCTION: usize = 10;

const PRESERVE_THE_HEAP: &str = "`&Heap [ ... ] v:preserve` gives back what the quotation takes";

/// A language that has an image of its own.
#[derive(Debug)]
pub struct Dialect {
    /// What `--dialect` and a plan call it.
    pub name: &'static str,
    /// What it is, in a few words.
    pub title: &'static str,
    /// Its folder within `stages/`, `golden/` and each release: empty, or a name and a `/`.
    pub folder: &'static str,
    /// How the names of its source files end, after the dot.
    pub extension: &'static str,
    /// How its headers are laid out.
    pub headers: HeaderLayout,
    /// How its dictionary is read.
    pub style: &'static dyn Style,
    /// How source reaches it.
    pub feeding: Feeding,
    /// Its reader, unless it leaves reading a program to the host.
    pub own_reader: Option<OwnReader>,
    /// Whether its programs are prose, with their code between fences.
    pub has_fences: bool,
    /// Whether a program takes arguments. If not, each word of a command line names a file.
    pub has_arguments: bool,
    /// Whether the first character of a token can say what the rest means.
    pub has_sigils: bool,
    /// Whether a program can take over the reporting of unknown words, by hooking `err:notfound`.
    pub hooks_not_found: bool,
    /// Whether an unknown word makes a run fail. If not, the language passes over it by design.
    pub unknown_word_fails: bool,
    /// Whether code that belongs to no word is a quotation. If not, it is a word without a name.
    pub has_quotations: bool,
    /// How a program can give back what it has taken of the heap.
    pub heap_advice: &'static str,
    /// The word that lists the others.
    pub lister: &'static str,
    /// What comes before and after a name, to define a word with room for four cells of code.
    pub blank_definition: [&'static str; 2],
    /// How its strings and arrays are passed.
    pub sequences: Sequences,
    /// What a cell of its strings holds.
    pub encoding: Encoding,
    /// What its machine has in each slot.
    pub devices: DeviceTable,
    /// What it keeps above its heap.
    pub headroom: Headroom,
    /// What becomes of values that are left when a run ends.
    pub leftovers: Leftovers,
    /// Which `interpret` gets each token.
    pub entry: Entry,
    /// A cell that holds an xt for the host to call once after loading, unless it holds 0.
    pub load_hook: Option<usize>,
    /// What the host prints before it reads a line, where the image does not prompt for itself.
    pub prompt: &'static str,
    /// Whether its `listen` prints the banner. If not, that is left to whoever starts it.
    pub listen_has_banner: bool,
    /// How the flags of `retro` act.
    pub flags: Flags,
    /// The source whose rows, `=OLD =NEW rx:rename`, give its names for the default dialect's words.
    pub renames: Option<&'static str>,
    /// Whether its words are grouped by the part of their names before a colon.
    pub has_namespaces: bool,
    /// The variables in which its compiler keeps its place. A report of differences groups them.
    pub bookkeeping: &'static [&'static str],
    /// Whether the RETRO tools can run on its image. If not, they run on the default dialect's.
    pub runs_tools: bool,
    /// What tells its images from those of the default dialect.
    pub mark: Mark,
}

/// RETRO 12 as its handbook of 2019 describes it.
pub const RETRO_2019: Dialect = Dialect {
    name: "2019",
    title: "RETRO 12 as its handbook of 2019 describes it",
    folder: "",
    extension: "retro",
    headers: HeaderLayout::OF_2019,
    style: &Chained,
    feeding: Feeding::Tokens,
    own_reader: None,
    has_fences: true,
    has_arguments: true,
    has_sigils: true,
    hooks_not_found: true,
    unknown_word_fails: true,
    has_quotations: true,
    heap_advice: PRESERVE_THE_HEAP,
    lister: "d:words",
    blank_definition: [":", " #0 #0 #0 ;"],
    sequences: Sequences::Addressed,
    encoding: Encoding::Bytes,
    devices: devices::OF_2019,
    headroom: Headroom { buffers: 8, terminator: 0, cells: 0 },
    leftovers: Leftovers::Warned,
    entry: Entry::Newest,
    load_hook: None,
    prompt: "\nOk ",
    listen_has_banner: false,
    flags: Flags::Anywhere,
    renames: None,
    has_namespaces: true,
    bookkeeping: &[],
    runs_tools: true,
    mark: Mark::None,
};

/// RETRO 12 as it is written in 2026.
pub const RETRO_2026: Dialect = Dialect {
    name: "2026",
    title: "RETRO 12 as it is written in 2026",
    folder: "2026/",
    extension: "retro",
    headers: HeaderLayout::OF_2026,
    style: &Chained,
    feeding: Feeding::Tokens,
    own_reader: None,
    has_fences: true,
    has_arguments: true,
    has_sigils: true,
    hooks_not_found: true,
    unknown_word_fails: true,
    has_quotations: true,
    heap_advice: PRESERVE_THE_HEAP,
    lister: "d:words",
    blank_definition: [":", " #0 #0 #0 ;"],
    sequences: Sequences::Addressed,
    encoding: Encoding::CodePoints,
    devices: devices::OF_2026,
    headroom: Headroom { buffers: 20, terminator: 1, cells: 4101 },
    leftovers: Leftovers::Printed,
    entry: Entry::Fixed,
    load_hook: Some(REHASH_FUNCTION),
    prompt: "",
    listen_has_banner: true,
    flags: Flags::InOrder,
    renames: Some("retro-src/2026/renames.retro"),
    has_namespaces: true,
    bookkeeping: &[],
    runs_tools: true,
    mark: Mark::Xt { cell: REHASH_FUNCTION, word: "d:rehash" },
};

/// RetroForth 9.2, a classic Forth of 2006.
pub const FORTH_9_2: Dialect = Dialect {
    name: "9.2",
    title: "RetroForth 9.2, a classic Forth of 2006",
    folder: "9.2/",
    extension: "forth",
    headers: HeaderLayout::OF_9_2,
    style: &Packed,
    feeding: Feeding::Lines,
    own_reader: Some(OwnReader { waiting_flag: 11, continuation: "... ", evaluator: "eval" }),
    has_fences: false,
    has_arguments: false,
    has_sigils: false,
    hooks_not_found: false,
    unknown_word_fails: false,
    has_quotations: false,
    heap_advice: "`allot` with a negative number gives some back",
    lister: "words",
    blank_definition: [": ", " 0 0 0 0 ;"],
    sequences: Sequences::Counted,
    encoding: Encoding::Bytes,
    devices: devices::OF_9_2,
    headroom: Headroom { buffers: 0, terminator: 0, cells: 30_000 },
    leftovers: Leftovers::Ignored,
    entry: Entry::Fixed,
    load_hook: None,
    prompt: "ok> ",
    listen_has_banner: false,
    flags: Flags::Anywhere,
    renames: None,
    has_namespaces: false,
    bookkeeping: &[
        "Newest",
        "last",
        "Last",
        "which",
        "Bundle",
        "Filled",
        "Latest",
        "Place",
        "Defining",
        "Length",
        "Before",
        "Key",
        ">in",
        "Line-end",
        "Heap-start",
        "<#blocks>",
    ],
    runs_tools: false,
    mark: Mark::Version(902),
};

impl Dialect {
    /// The dialect of a program or a plan that names none.
    pub const DEFAULT: &Self = &RETRO_2019;
    /// Every dialect, the default first.
    pub const ALL: &[&Self] = &[&RETRO_2019, &RETRO_2026, &FORTH_9_2];

    /// The dialect of this name. The error lists the names that there are.
    pub fn named(name: &str) -> Result<&'static Self, String> {
        Self::ALL.iter().copied().find(|it| it.name == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|it| it.name).collect();
            format!(
                "there is no dialect `{}`; choose from {}",
                name.escape_debug(),
                names.join(", ")
            )
        })
    }

    /// The first dialect whose source files are named as this one is.
    pub fn by_extension(file: &Path) -> Option<&'static Self> {
        Self::ALL.iter().copied().find(|it| file.extension().is_some_and(|end| end == it.extension))
    }

    /// The dialect whose mark an image bears, or else the default.
    pub fn of(cells: &[Cell]) -> &'static Self {
        let marked = Self::ALL.iter().copied().find(|it| it.mark.is_on(cells));
        marked.unwrap_or(Self::DEFAULT)
    }

    /// What a command line needs to choose it: nothing for the default, or a space and the flag.
    pub fn flag(&self) -> String {
        if self == Self::DEFAULT { String::new() } else { format!(" --dialect {self}") }
    }

    /// The folder of a tree that holds its plan and what is built from that.
    pub fn stages_folder(&self) -> String {
        format!("stages/{}", self.folder)
    }

    /// Where a tree keeps its plan.
    pub fn plan_file(&self) -> String {
        format!("{}plan.toml", self.stages_folder())
    }
}

/// Every header in an image of whatever dialect, by rising address. A broken dictionary has none.
pub fn headers(cells: &[Cell]) -> Vec<Header> {
    let dialect = Dialect::of(cells);
    let headers = |dictionary| dialect.style.headers(cells, dictionary, dialect.encoding);
    Dictionary::of(cells).map(headers).unwrap_or_default()
}

/// Dialects are the same if their names are.
impl PartialEq for Dialect {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

/// Something in an image that says which dialect it is.
#[derive(Debug)]
pub enum Mark {
    /// The default dialect needs none.
    None,
    /// The variable `Version` has this value.
    Version(Cell),
    /// A cell holds the xt of a word.
    Xt {
        /// The address of that cell.
        cell: usize,
        /// The name of that word.
        word: &'static str,
    },
}

impl Mark {
    fn is_on(&self, cells: &[Cell]) -> bool {
        match *self {
            Self::None => false,
            Self::Version(version) => cells.get(nga_host::address::VERSION) == Some(&version),
            Self::Xt { cell, word } => {
                // A newer word may have taken the name.
                let Ok(dictionary) = Dictionary::of(cells) else { return false };
                let xt = HeaderLayout::of(dictionary).xt();
                let has_name = |it| dictionary.name(cells, it).eq(word.bytes().map(Cell::from));
                Dictionary::headers(cells)
                    .any(|it| cells.get(cell) == cells.get(it + xt) && has_name(it))
            }
        }
    }
}
