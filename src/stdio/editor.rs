//! Input from a person at a terminal: edited lines or single keys.
//!
//! The terminal's modes are changed only while waiting for input. So whatever a word then does, be
//! it to exit, fork or run a command, it finds the terminal as it was.

use std::borrow::Cow;
use std::fs::DirBuilder;
use std::io;
use std::os::unix::fs::DirBuilderExt;
use std::path::PathBuf;

use nix::sys::termios::LocalFlags;
use retro_runtime::internal::Typed;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::{Hint, Hinter};
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context};

use super::modes;

const HISTORY: usize = 1000;
const CONTROL_C: u8 = 3;
const CONTROL_D: u8 = 4;
/// What may stand in front of a name in a token, in any dialect.
const BEFORE_A_NAME: [char; 7] = ['&', '@', '!', '|', '^', '~', '`'];

/// It reads ahead, so once it is in use every line has to come through it.
pub struct Editor {
    lines: rustyline::Editor<Aids, FileHistory>,
    /// The file that keeps the history between runs, if one does.
    history_file: Option<PathBuf>,
}

/// What the editor offers while a line is typed.
#[derive(Default)]
pub struct Aids {
    /// The words that Tab can complete.
    pub names: Vec<String>,
    /// Some text to show, dimly, after the line.
    pub note: Option<String>,
}

impl Editor {
    pub fn open() -> io::Result<Self> {
        let config = Config::builder().completion_type(CompletionType::List);
        let config = config.max_history_size(HISTORY).map_err(io::Error::other)?.build();
        let lines = rustyline::Editor::with_config(config).map_err(io::Error::other)?;
        Ok(Self { lines, history_file: None })
    }

    /// Reads the history of earlier runs from a file, and adds each command to it from here on.
    /// Where that fails, the history just lasts for this run.
    pub fn keep_history_in(&mut self, file: PathBuf) {
        DirBuilder::new().recursive(true).mode(0o700).create(file.with_file_name("")).ok();
        self.lines.load_history(&file).ok();
        self.history_file = Some(file);
    }

    /// Reads a line, with its line feed. A command has `aids`, and goes into the history.
    pub fn line(&mut self, prompt: &str, aids: Option<Aids>) -> io::Result<Typed> {
        let is_command = aids.is_some();
        self.lines.set_helper(Some(aids.unwrap_or_default()));
        match modes::borrow_for_editing(|| self.lines.readline(prompt))? {
            Ok(line) => {
                if is_command {
                    self.remember(&line)?;
                }
                Ok(Typed::Bytes((line + "\n").into_bytes()))
            }
            Err(ReadlineError::Interrupted) => Ok(Typed::Interrupt),
            Err(ReadlineError::Eof) => Ok(Typed::End),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                Ok(Typed::Garbled)
            }
            Err(error) => Err(io::Error::other(error)),
        }
    }

    /// A line is added to the file at once, since the run may end in any way.
    fn remember(&mut self, line: &str) -> io::Result<()> {
        self.lines.add_history_entry(line).map_err(io::Error::other)?;
        self.history_file.iter().for_each(|file| drop(self.lines.append_history(file)));
        Ok(())
    }
}

/// Reads one byte as soon as it is typed, without echo. `ready` runs once keys can be taken.
pub fn key(ready: impl FnOnce()) -> io::Result<Typed> {
    let before = modes::get()?;
    let mut raw = modes::by_key(before.clone());
    raw.local_flags -= LocalFlags::ISIG;
    let mut byte = [0];
    let count = modes::borrow(|| {
        modes::set(&raw)?;
        ready();
        let count = nix::unistd::read(io::stdin(), &mut byte);
        modes::set(&before).and(count.map_err(io::Error::from))
    })??;
    Ok(match byte[..count] {
        [] | [CONTROL_D] => Typed::End,
        [CONTROL_C] => Typed::Interrupt,
        _ => Typed::Bytes(byte.into()),
    })
}

impl Completer for Aids {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let token = line[..at].rsplit(char::is_whitespace).next().unwrap_or_default();
        let stem = token.strip_prefix(BEFORE_A_NAME).unwrap_or(token);
        let mut names: Vec<_> =
            self.names.iter().filter(|it| it.starts_with(stem)).cloned().collect();
        // Pasted text has tabs too. Unless one follows an unfinished name, it stays a blank.
        if stem.is_empty() || names.is_empty() || names.iter().any(|name| name == stem) {
            return Ok((at, vec!["\t".into()]));
        }
        names.sort();
        names.dedup();
        Ok((at - stem.len(), names))
    }
}

/// A hint that is only shown, and that no key puts into the line.
pub struct Note(String);

impl Hint for Note {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Aids {
    type Hint = Note;

    fn hint(&self, _: &str, _: usize, _: &Context) -> Option<Note> {
        self.note.as_ref().map(|note| Note(format!("    {note}")))
    }
}

impl Highlighter for Aids {
    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        format!("\x1b[2m{hint}\x1b[0m").into()
    }
}

impl rustyline::validate::Validator for Aids {}
impl rustyline::Helper for Aids {}
