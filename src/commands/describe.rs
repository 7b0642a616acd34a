//! `retro-describe`: prints entries of the glossary.

use std::env;
use std::ffi::OsString;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use crate::glossary::{self, Entry};
use crate::tools::flags::DialectFlag;
use anyhow::{Context, Result};
use clap::Parser;
use retro_bootstrap::cli::exit_status;
use retro_bootstrap::cli::streams;
use retro_runtime::internal::{Patient, Renames, nearest};
use retro_source::Dialect;

/// Look words up in the RETRO glossary
#[derive(Parser)]
#[command(name = "retro-describe", version)]
pub struct Options {
    #[command(flatten)]
    language: DialectFlag,
    /// Names of words, such as s:for-each or -if
    #[arg(value_name = "WORD", required = true, allow_hyphen_values = true)]
    words: Vec<OsString>,
}

pub fn main() -> ExitCode {
    exit_status(describe(Options::parse_from(command_line())))
}

/// The command line with `--dialect` in front. Words may start with a hyphen, so clap takes all
/// that follows the first for more words.
fn command_line() -> Vec<OsString> {
    let mut words: Vec<_> = env::args_os().collect();
    let is_flag = |word: &OsString| word.as_encoded_bytes().starts_with(b"--dialect");
    if let Some(at) = words.iter().skip(1).take_while(|it| *it != "--").position(is_flag) {
        let length = if words[at + 1] == "--dialect" { 2 } else { 1 };
        if let Some(through_flag) = words.get_mut(1..at + 1 + length) {
            through_flag.rotate_right(length);
        }
    }
    words
}

fn describe(Options { language, words }: Options) -> Result<ExitCode> {
    let dialect = language.chosen([])?;
    let entries = glossary::entries(dialect)?;
    let (mut status, mut separator) = (ExitCode::SUCCESS, "");
    for word in words.iter().map(|word| word.to_string_lossy()) {
        let Some(entry) = entries.iter().find(|entry| entry.name == word) else {
            let (shown, hint) =
                (word.replace(char::is_control, "?"), hint(&word, dialect, &entries)?);
            streams::report(format_args!("the glossary has no word `{shown}`{hint}"));
            status = ExitCode::FAILURE;
            continue;
        };
        match write!(Patient(io::stdout()), "{separator}{entry}") {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => break,
            written => written.context("cannot write to standard output")?,
        }
        separator = "\n";
    }
    Ok(status)
}

/// The word's name in this dialect, or else names near it; then the dialects that do have it.
fn hint(word: &str, dialect: &'static Dialect, entries: &[Entry]) -> Result<String> {
    let renames = Renames::of(dialect);
    let names = || entries.iter().map(|entry| entry.name.as_str());
    let here = |old: &str| names().find(|&name| Some(name) == renames.new_name(old));
    let (mut renamed, mut elsewhere) = (None, String::new());
    for &other in Dialect::ALL.iter().filter(|&&other| other != dialect) {
        if glossary::entries(other)?.iter().any(|entry| entry.name == word) {
            renamed = renamed.or(here(Renames::of(other).old_name(word)));
            elsewhere += &format!("; `--dialect {other}` has it");
        }
    }
    if let Some(name) = renamed {
        return Ok(format!("; in {dialect} it is called `{name}`{elsewhere}"));
    }
    let mut near = nearest(word, names());
    if let Some(first) = word.chars().next().filter(|_| near.is_empty()) {
        // It may be a token for a prefix, as `#12` is.
        near.extend(here(&format!("prefix:{first}")));
    }
    Ok(match near.as_slice() {
        [] => elsewhere,
        near => format!("{elsewhere}; did you mean `{}`?", near.join("`, `")),
    })
}
