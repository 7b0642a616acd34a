//! The listener's terminal: edited lines or single keys.
//!
//! Its modes are changed only while waiting for input. So whatever a word then does, be it to exit,
//! fork or run a command, it finds the terminal as the user had it.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use nix::sys::termios::{self, LocalFlags, SetArg, SpecialCharacterIndices, Termios};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM};
use signal_hook::{flag, iterator::Signals, low_level};

const HISTORY: usize = 1000;
const CONTROL_C: u8 = 3;
const CONTROL_D: u8 = 4;

/// What the user did.
pub enum Typed {
    Bytes(Vec<u8>),
    Interrupt,
    End,
}

pub struct Terminal {
    editor: Editor<Names, MemHistory>,
    /// Whether the terminal is in the user's own modes.
    untouched: Arc<AtomicBool>,
}

impl Terminal {
    pub fn open() -> io::Result<Self> {
        let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List);
        let config = config.max_history_size(HISTORY).map_err(io::Error::other)?.build();
        let editor = Editor::with_config(config).map_err(io::Error::other)?;
        let untouched = Arc::new(AtomicBool::new(true));
        restore_when_killed(termios::tcgetattr(io::stdin())?, &untouched)?;
        Ok(Self { editor, untouched })
    }

    /// Reads a line, with its line feed. Tab completes `names`.
    pub fn line(&mut self, prompt: &str, names: Vec<String>) -> io::Result<Typed> {
        self.editor.set_helper(Some(Names(names)));
        self.untouched.store(false, Ordering::SeqCst);
        let line = self.editor.readline(prompt);
        self.untouched.store(true, Ordering::SeqCst);
        match line {
            Ok(line) => Ok(Typed::Bytes((line + "\n").into_bytes())),
            Err(ReadlineError::Interrupted) => Ok(Typed::Interrupt),
            Err(ReadlineError::Eof) => Ok(Typed::End),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                Ok(Typed::Interrupt)
            }
            Err(error) => Err(io::Error::other(error)),
        }
    }

    /// Reads one byte as soon as it is typed, without echo. `ready` runs once keys can be taken.
    pub fn key(&mut self, ready: impl FnOnce()) -> io::Result<Typed> {
        let usual = termios::tcgetattr(io::stdin())?;
        let mut raw = usual.clone();
        raw.local_flags -= LocalFlags::ICANON | LocalFlags::ECHO | LocalFlags::ISIG;
        raw.control_chars[SpecialCharacterIndices::VMIN as usize] = 1;
        raw.control_chars[SpecialCharacterIndices::VTIME as usize] = 0;
        self.untouched.store(false, Ordering::SeqCst);
        termios::tcsetattr(io::stdin(), SetArg::TCSANOW, &raw)?;
        ready();
        let key = io::stdin().lock().bytes().next().transpose();
        termios::tcsetattr(io::stdin(), SetArg::TCSANOW, &usual)?;
        self.untouched.store(true, Ordering::SeqCst);
        Ok(match key? {
            None | Some(CONTROL_D) => Typed::End,
            Some(CONTROL_C) => Typed::Interrupt,
            Some(byte) => Typed::Bytes(vec![byte]),
        })
    }
}

/// A fatal signal acts at once while the terminal is untouched, in a forked child too. Otherwise a
/// thread first puts the modes back.
fn restore_when_killed(usual: Termios, untouched: &Arc<AtomicBool>) -> io::Result<()> {
    let fatal = [SIGHUP, SIGQUIT, SIGTERM];
    for signal in fatal {
        flag::register_conditional_default(signal, Arc::clone(untouched))?;
    }
    let mut signals = Signals::new(fatal)?;
    let watch = move || {
        for signal in &mut signals {
            termios::tcsetattr(io::stdin(), SetArg::TCSANOW, &usual).ok();
            low_level::emulate_default_handler(signal).ok();
        }
    };
    std::thread::Builder::new().spawn(watch).map(drop)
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
        let stem = token.strip_prefix(['&', '@', '!', '|']).unwrap_or(token);
        let mut names: Vec<_> = self.0.iter().filter(|it| it.starts_with(stem)).cloned().collect();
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
