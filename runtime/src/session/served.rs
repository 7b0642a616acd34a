//! A file on its way to an image that reads its own lines through the keyboard.

use std::collections::VecDeque;

use retro_source::unu::Code;

use crate::program::is_for_the_system;

pub struct Served {
    /// The lines that have not been begun, with their numbers and line feeds.
    lines: VecDeque<(usize, Vec<u8>)>,
    rest_of_line: VecDeque<u8>,
    /// Whether the image has been told that there is no more.
    pub has_ended: bool,
}

impl Served {
    pub fn new(code: &Code) -> Self {
        let lines = code.lines().filter(|&line| !is_for_the_system(line));
        Self::of_lines(lines.map(|line| (line.number, line.text)))
    }

    pub fn of_lines<'a>(lines: impl IntoIterator<Item = (usize, &'a [u8])>) -> Self {
        let lines = lines.into_iter().map(|(number, text)| (number, [text, b"\n"].concat()));
        Self { lines: lines.collect(), rest_of_line: VecDeque::new(), has_ended: false }
    }

    pub fn is_within_line(&self) -> bool {
        !self.rest_of_line.is_empty()
    }

    /// The next byte. If that begins a line, `line` becomes its number.
    pub fn next(&mut self, line: &mut usize) -> Option<u8> {
        if !self.is_within_line() {
            match self.lines.pop_front() {
                Some((number, text)) => (*line, self.rest_of_line) = (number, text.into()),
                None => self.has_ended = true,
            }
        }
        self.rest_of_line.pop_front()
    }
}
