//! Where a session has got to in each source that it is reading.

use retro_source::feeder::Next;
use retro_source::unu::{Line, Token};

use crate::program::{Form, Program};
use crate::report::Place;

/// What messages call the keyboard.
pub const STDIN: &str = "<stdin>";

/// A source that is being read. It may have been included by another, or typed at a listener.
pub struct Reading {
    pub place: Place,
    /// The token that the host is feeding. It is empty where the image reads its own.
    pub token: Vec<u8>,
    /// The file as it was named, and the text of the current line.
    pub path: Vec<u8>,
    pub text: Vec<u8>,
    pub form: Form,
    /// Whether the program has asked to skip the rest of the line, or the lines after it.
    pub skips_line: bool,
    pub is_left: bool,
    /// For a listener, the depth of the address stack at its start.
    pub listener_depth: Option<usize>,
}

impl Reading {
    /// Something with a name and no text.
    pub fn named(name: &str) -> Self {
        Self {
            place: Place::of(name),
            token: Vec::new(),
            path: Vec::new(),
            text: Vec::new(),
            form: Form::Plain,
            skips_line: false,
            is_left: false,
            listener_depth: None,
        }
    }

    pub fn of_file(program: &Program) -> Self {
        let Program { path, form, source } = program;
        Self { path: path.clone(), form: form.clone(), ..Self::named(&source.name) }
    }

    pub fn of_listener(depth: usize) -> Self {
        Self { listener_depth: Some(depth), ..Self::named(STDIN) }
    }

    pub fn is_listener(&self) -> bool {
        self.listener_depth.is_some()
    }

    /// Moves on to a token, which may begin a new line.
    pub fn reach(&mut self, line: Line, token: Token) {
        if self.place.line != line.number {
            self.skips_line = false;
            line.text.clone_into(&mut self.text);
        }
        (self.place.line, self.place.column) = (token.line, token.column);
    }

    /// What is to follow the present token. A file that is being left has its line finished first.
    pub fn next(&self) -> Next {
        match (self.skips_line, self.is_left) {
            (false, false) => Next::Piece,
            (true, false) => Next::Line,
            (false, true) => Next::RestOfLine,
            (true, true) => Next::File,
        }
    }
}
