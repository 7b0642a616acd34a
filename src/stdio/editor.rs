//! Input from a person at a terminal: edited lines or single keys.
//!
//! The terminal's modes are changed only while waiting for input. So whatever a word then does, be
//! it to exit, fork or run a command, it finds the terminal as it was.

use std::io;

use nix::sys::termios::LocalFlags;
use retro_runtime::internal::Typed;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{CompletionType, Config, Context};

use super::modes;

const HISTORY: usize = 1000;
const CONTROL_C: u8 = 3;
const CONTROL_D: u8 = 4;
/// What may stand in front of a name in a token, in any dialect.
const BEFORE_A_NAME: [char; 7] = ['&', '@', '!', '|', '^', '~', '`'];

/// It reads ahead, so once it is in use every line has to come through it.
pub struct Editor(rustyline::Editor<Names, MemHistory>);

impl Editor {
    pub fn open() -> io::Result<Self> {
        let config = Config::builder().completion_type(CompletionType::List);
        let config = config.max_history_size(HISTORY).map_err(io::Error::other)?.build();
        rustyline::Editor::with_config(config).map(Self).map_err(io::Error::other)
    }

    /// Reads a line, with its line feed. A command has `names` for Tab to complete, and goes into
    /// the history. A line that a program asks for has none, and does not.
    pub fn line(&mut self, prompt: &str, names: Option<Vec<String>>) -> io::Result<Typed> {
        let is_command = names.is_some();
        self.0.set_helper(Some(Names(names.unwrap_or_default())));
        match modes::borrow_for_editing(|| self.0.readline(prompt))? {
            Ok(line) => {
                if is_command {
                    self.0.add_history_entry(&line).map_err(io::Error::other)?;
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

/// The words that Tab can complete.
struct Names(Vec<String>);

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let token = line[..at].rsplit(char::is_whitespace).next().unwrap_or_default();
        let stem = token.strip_prefix(BEFORE_A_NAME).unwrap_or(token);
        let mut names: Vec<_> = self.0.iter().filter(|it| it.starts_with(stem)).cloned().collect();
        // Pasted text has tabs too. Unless one follows an unfinished name, it stays a blank.
        if stem.is_empty() || names.is_empty() || names.iter().any(|name| name == stem) {
            return Ok((at, vec!["\t".into()]));
        }
        names.sort();
        names.dedup();
        Ok((at - stem.len(), names))
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::Helper for Names {}
