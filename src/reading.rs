//! Where a session has got to in each source that it is reading.

use std::fmt;
use std::rc::Rc;

use crate::program::{Form, Program};

/// What messages call the keyboard.
pub const STDIN: &str = "<stdin>";

/// A line of a source. Line 0 stands for all of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub file: Rc<str>,
    pub line: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.line {
            0 => write!(f, "{}", self.file),
            line => write!(f, "{}:{line}", self.file),
        }
    }
}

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
            place: Place { file: name.into(), line: 0 },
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

    pub fn begin_line(&mut self, number: usize, text: &[u8]) {
        (self.place.line, self.skips_line) = (number, false);
        text.clone_into(&mut self.text);
    }
}
