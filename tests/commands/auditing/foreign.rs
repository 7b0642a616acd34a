//! Images in the shapes that RETRO 12 has had over the years, built on a kernel that is not ours.

use nga_host::{Cell, Image};
use retro_source::Source;
use retro_source::muri;
use serde_json::Value;

use crate::scratch::{Ran, Scratch};

pub const AUDIT: &str =
    "retro-image verify theirs --kernel rx.txt --extend output --extend lib.forth";
/// The kernel's words, each with its label.
const KERNEL_WORDS: [(&str, &str); 6] = [
    ("interpret", "interpret"),
    ("err:notfound", "err:notfound"),
    ("one", "one"),
    ("memory", "memory"),
    ("sigil:#", "shout"),
    (",", "comma"),
];
/// How many words the library of [`Release::of`] has.
pub const WORDS: usize = 120;

/// A word of the library, which lies behind its header as if `:` had compiled it.
#[derive(Clone)]
pub struct Word {
    pub name: String,
    /// What other words call it by.
    pub label: String,
    /// Its Muri, without the return.
    pub code: String,
    pub hidden: bool,
}

#[derive(Clone)]
pub struct Release {
    /// Where a name starts in its header.
    pub offset: usize,
    /// Where the TIB starts; 0 for the usual place.
    pub tib: usize,
    /// Where the library starts.
    pub start: usize,
    /// Where a header holds the hash of its name.
    pub hash: Option<usize>,
    pub words: Vec<Word>,
}

impl Release {
    /// Each word has a number of its own, and calls the word before it. Every tenth is hidden.
    pub fn of(offset: usize) -> Self {
        let word = |index: usize| {
            let callee = index.checked_sub(1).map_or("one".into(), |it| format!("w{it}"));
            Word {
                name: format!("word-number-{index}"),
                label: format!("w{index}"),
                code: format!("i li......\nd -{index}\ni lica....\nr {callee}\ni ad......\n"),
                hidden: index % 10 == 5,
            }
        };
        let words = (0..WORDS).map(word).collect();
        Self { offset, tib: 0, start: 1536, hash: (offset > 4).then_some(4), words }
    }

    pub fn muri(&self) -> String {
        let (mut code, mut link) = (String::new(), "d 0".to_owned());
        let mut header = |name: &str, label: &str, hidden: bool| {
            let mut fields = vec!["d 0\n".to_owned(); self.offset - 3];
            if let Some(offset) = self.hash {
                fields[offset - 3] = format!("d {}\n", hash(name) as Cell);
            }
            let fields = fields.concat();
            let text = format!(": header:{label}\n{link}\nr {label}\nr one\n{fields}s {name}\n");
            if !hidden {
                link = format!("r header:{label}");
            }
            text
        };
        for (name, label) in KERNEL_WORDS {
            code += &header(name, label, false);
        }
        if !self.words.is_empty() {
            code += &format!("o {}\n", self.start);
            for Word { name, label, code: body, hidden } in &self.words {
                code += &format!("{}: {label}\n{body}i re......\n", header(name, label, *hidden));
            }
            code += ": heap\nd 0\n";
        } else {
            code += &format!("o {}\n: heap\n", self.start);
        }
        let Self { offset, tib, .. } = *self;
        let tib_end = if tib == 0 { 0 } else { tib + 100 };
        code += &format!("o {offset}\n: name-offset\no {tib}\n: tib\no {tib_end}\n: tib-end\n");
        let kernel = include_str!("../../cases/foreign.muri").replace("r newest", &link);
        format!("{kernel}~~~\n{code}~~~\n")
    }

    pub fn cells(&self) -> Vec<Cell> {
        muri::assemble(&[Source::new("rx.txt", self.muri())]).unwrap().cells
    }

    /// The address of the header of a word of the library.
    pub fn header(&self, index: usize) -> usize {
        let labels = muri::assemble(&[Source::new("rx.txt", self.muri())]).unwrap().labels;
        labels.iter().find(|it| it.name == format!("header:w{index}")).unwrap().address
    }

    /// The cells of a build with 64 bits to a cell.
    pub fn wide_cells(&self) -> Vec<i64> {
        let names = KERNEL_WORDS.iter().map(|it| it.0).chain(self.words.iter().map(|it| &*it.name));
        let hashes: Vec<_> = names.map(hash).collect();
        let widen = |cell: Cell| hashes.iter().copied().find(|&it| it as Cell == cell);
        self.cells().into_iter().map(|cell| widen(cell).unwrap_or(cell.into())).collect()
    }
}

pub fn hash(name: &str) -> i64 {
    name.bytes().fold(5381, |hash: i64, byte| hash.wrapping_mul(33).wrapping_add(byte.into()))
}

/// A folder with these two images, `old` and `new`.
pub fn pair(old: Vec<Cell>, new: Vec<Cell>) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("old", Image::new(old).to_bytes());
    scratch.write("new", Image::new(new).to_bytes());
    scratch
}

/// What `diff` makes of a release and the next, which `change` makes from it.
pub fn diff_after(old: Release, change: impl FnOnce(&mut Release)) -> (Ran, Scratch) {
    let mut new = old.clone();
    change(&mut new);
    let scratch = pair(old.cells(), new.cells());
    (scratch.run("retro-image diff old new"), scratch)
}

pub fn cells(scratch: &Scratch, file: &str) -> Vec<Cell> {
    Image::from_bytes(&scratch.read(file)).unwrap().cells().to_vec()
}

pub fn json(scratch: &Scratch, line: &str) -> Value {
    serde_json::from_str(&scratch.run(&format!("{line} --json")).out).unwrap()
}

/// A bare kernel with two sources to extend it, and `theirs`: the image that the rules of feeding
/// give, worked out here with no help from extend.
pub fn stranger(offset: usize, tib: usize) -> Scratch {
    let (scratch, kernel) =
        (Scratch::new(), Release { tib, words: Vec::new(), ..Release::of(offset) });
    scratch.write("rx.txt", kernel.muri());
    scratch.write("output", "Prose.\r\n~~~\r\none , sigil:#\r\n~~~\r\n```\r\nno test\r\n```\r\n");
    scratch.code("lib.forth", "memory , one");
    let mut cells = kernel.cells();
    cells.resize(1536, 0);
    cells.extend([1, 524_288, 0]);
    cells[3] = 1538;
    let tib = if tib == 0 { 1025 } else { tib };
    cells[tib..tib + 7].copy_from_slice(&b"one\0ry\0".map(Cell::from));
    scratch.write("theirs", Image::new(cells).to_bytes());
    scratch
}
