//! What the listener offers on a terminal: the stack in view, history, and commands of its own.
//!
//! The image never sees any of it, so a listener on a pipe prints just what its image does.

mod excerpt;
mod inquiry;

use std::path::PathBuf;
use std::{env, io};

use retro_bootstrap::cli::streams;
use retro_runtime::internal::{Listening, Typed};
use retro_source::Dialect;

use crate::stdio::editor::{Aids, Editor};
use excerpt::Transcript;
use inquiry::Inquiry;

/// The prompt while a definition is open, unless the dialect has one of its own.
const CONTINUATION: &str = "... ";
/// How many values of a stack are shown, from its top.
const MOST_SHOWN: usize = 8;

pub struct Prompter {
    /// Whether the history of earlier runs has yet to be opened.
    wants_history: bool,
    transcript: Transcript,
}

impl Prompter {
    pub fn new(keeps_history: bool) -> Self {
        Self { wants_history: keeps_history, transcript: Transcript::default() }
    }

    /// Reads lines until one is for the image.
    pub fn read_code(
        &mut self,
        editor: &mut Editor,
        prompt: &str,
        listening: Listening,
    ) -> io::Result<Typed> {
        let Listening { words, machine, is_silent, .. } = listening;
        if std::mem::take(&mut self.wants_history)
            && let Some(file) = history_file(words.dialect)
        {
            editor.keep_history_in(file);
        }
        let is_open = words.is_compiling(machine);
        let prompt = if is_open && prompt.is_empty() && !is_silent { CONTINUATION } else { prompt };
        // The compiler keeps its own values on the stack while a definition is open.
        let note = || stacks(listening).filter(|_| !is_open && !is_silent);
        loop {
            let typed =
                editor.line(prompt, Some(Aids { names: words.names(machine), note: note() }))?;
            let Typed::Bytes(line) = &typed else { return Ok(typed) };
            let line = String::from_utf8_lossy(line);
            match Inquiry::of(&line, listening).filter(|_| !is_open) {
                Some(inquiry) => {
                    let answer = inquiry.answer(listening, &self.transcript);
                    streams::print(format!("{}\n", answer.trim_end())).map_err(io::Error::other)?;
                }
                None => {
                    self.transcript.add(words.frontier(machine).heap, &line);
                    return Ok(typed);
                }
            }
        }
    }
}

/// Each dialect has a history of its own, in the user's state folder.
fn history_file(dialect: &Dialect) -> Option<PathBuf> {
    let named = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|it| it.is_absolute());
    let state = named.or_else(|| Some(env::home_dir()?.join(".local/state")))?;
    Some(state.join("retro-selfhost").join(format!("history-{dialect}")))
}

/// The stacks that hold anything, each with its top on the right.
fn stacks(Listening { machine, floats, .. }: Listening) -> Option<String> {
    let data = shown("stack", machine.data_stack());
    let floats = shown("floats", floats);
    Some(data.into_iter().chain(floats).collect::<Vec<_>>().join("  ")).filter(|it| !it.is_empty())
}

fn shown(name: &str, values: &[impl std::fmt::Debug]) -> Option<String> {
    let hidden = values.len().saturating_sub(MOST_SHOWN);
    let top: String = values[hidden..].iter().map(|value| format!(" {value:?}")).collect();
    let more = if hidden > 0 { format!(" ({hidden} more)") } else { String::new() };
    (!values.is_empty()).then(|| format!("{name}:{more}{top}"))
}
