//! The one feeder: it hands source to an image's `interpret`, for stage0 and for a session alike.
//!
//! [`feed`] cuts code into pieces, and a [`Feeder`] knows where in the image each piece goes. Only
//! the running is left to the caller, since that is where machines and their devices differ.

use nga_host::address::{DICTIONARY, TIB_DIRECTORY};
use nga_host::{Cell, Dictionary, Interpreter};

use crate::dialect::habits::{Encoding, Entry, Feeding};
use crate::text;
use crate::unu::{self, Code, Line, Token};

/// What comes after a piece of source. A program can ask for some of its text to be skipped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// The next piece.
    Piece,
    /// The next line.
    Line,
    /// The rest of this line, and then nothing more of this file.
    RestOfLine,
    /// Nothing more of this file.
    File,
}

/// Gives `take` each piece of the code, with the line that it is in.
pub fn feed<'a, E>(
    code: &Code<'a>,
    feeding: Feeding,
    mut take: impl FnMut(Line<'a>, Token<'a>) -> Result<Next, E>,
) -> Result<(), E> {
    for line in code.lines() {
        let mut is_last = false;
        for piece in pieces(line, feeding) {
            match take(line, piece)? {
                Next::Piece => {}
                Next::Line => break,
                Next::RestOfLine => is_last = true,
                Next::File => return Ok(()),
            }
        }
        if is_last {
            break;
        }
    }
    Ok(())
}

/// What an image is handed of a line, one at a time: each token, or all of it unless it is blank.
fn pieces(line: Line<'_>, feeding: Feeding) -> impl Iterator<Item = Token<'_>> {
    let tokens = (feeding == Feeding::Tokens).then(|| line.tokens());
    let is_whole = feeding == Feeding::Lines && !line.text.iter().all(unu::is_blank);
    let whole = is_whole.then_some(Token { line: line.number, column: 1, text: line.text });
    tokens.into_iter().flatten().chain(whole)
}

/// The places in one running image that feeding needs.
#[derive(Clone, Debug)]
pub struct Feeder {
    /// What a cell of a piece holds.
    pub encoding: Encoding,
    interpreter: Interpreter,
    entry: Entry,
    /// The address of the variable `Compiler`.
    compiler: Option<Cell>,
    /// The newest header when `interpret` was last looked up, and the header found then.
    searched: (Cell, usize),
}

impl Feeder {
    /// A feeder for the image in `memory`, as it has just been loaded.
    pub fn new(
        interpreter: Interpreter,
        memory: &[Cell],
        entry: Entry,
        encoding: Encoding,
    ) -> Self {
        let compiler = interpreter.dictionary.find(memory, b"Compiler");
        let mut feeder = Self { encoding, interpreter, entry, compiler, searched: (0, 0) };
        feeder.follow_directory(memory);
        feeder
    }

    /// How the image's chain of headers is read.
    pub fn dictionary(&self) -> Dictionary {
        self.interpreter.dictionary
    }

    /// The address of the token input buffer.
    pub fn tib(&self) -> Cell {
        self.interpreter.tib
    }

    /// The xt of `err:notfound`. Where the image lists it, a newer word may have taken the name.
    pub fn not_found(&self, memory: &[Cell]) -> Option<Cell> {
        let listed = self.directory(memory).map(|[_interpret, not_found, _tib]| not_found);
        listed.or_else(|| self.dictionary().find(memory, b"err:notfound"))
    }

    /// Where a piece goes, and the cells that it arrives as.
    pub fn prepare(&mut self, memory: &[Cell], piece: &[u8]) -> (Interpreter, Vec<Cell>) {
        match self.entry {
            Entry::First => {}
            Entry::Fixed => self.follow_directory(memory),
            Entry::Newest => self.follow_newest_interpret(memory),
        }
        (self.interpreter, text::decode(self.encoding, piece))
    }

    /// The token in the TIB. An image that is fed whole lines leaves a word there that it does not know.
    pub fn token(&self, memory: &[Cell]) -> Vec<u8> {
        text::string_at(self.encoding, memory, self.tib()).unwrap_or_default()
    }

    /// Whether a definition or a quotation is open.
    pub fn is_compiling(&self, memory: &[Cell]) -> bool {
        self.compiler.is_some_and(|variable| is_on(memory, variable))
    }

    /// The variable that is on while [`Self::is_compiling`].
    pub fn compiler(&self) -> Option<Cell> {
        self.compiler
    }

    /// The variable `Ignoring`, if it is on. With no scripting device, that is how `//` asks for the
    /// rest of the line to be skipped. Whoever does so must turn it off.
    pub fn ignoring(&self, memory: &[Cell]) -> Option<Cell> {
        self.dictionary().find(memory, b"Ignoring").filter(|&variable| is_on(memory, variable))
    }

    /// The xts of `interpret` and `err:notfound`, and the TIB, in an image that lists them.
    fn directory(&self, memory: &[Cell]) -> Option<[Cell; 3]> {
        memory.get(TIB_DIRECTORY..).filter(|_| self.entry == Entry::Fixed)?.first_chunk().copied()
    }

    fn follow_directory(&mut self, memory: &[Cell]) {
        if let Some([interpret, _not_found, tib]) = self.directory(memory) {
            (self.interpreter.xt, self.interpreter.tib) = (interpret, tib);
        }
    }

    /// A new `interpret` takes effect once it is complete. Only the headers added since the last
    /// search need looking at.
    fn follow_newest_interpret(&mut self, memory: &[Cell]) {
        if self.is_compiling(memory) {
            return;
        }
        let ((newest, found), name) = (self.searched, b"interpret".map(Cell::from));
        let is_it = |header| self.dictionary().name(memory, header).eq(name);
        let header = Dictionary::headers(memory).find_map(|header| match header {
            _ if is_it(header) => Some(header),
            _ => ((found..=newest as usize).contains(&header) && is_it(found)).then_some(found),
        });
        if let Some(header) = header {
            self.searched = (memory[DICTIONARY], header);
            self.interpreter.xt = memory[header + 1];
        }
    }
}

fn is_on(memory: &[Cell], variable: Cell) -> bool {
    memory.get(variable as usize).is_some_and(|&flag| flag != 0)
}
