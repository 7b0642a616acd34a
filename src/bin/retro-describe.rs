//! `retro-describe`: prints entries of the glossary.

use std::ffi::OsString;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow};
use clap::Parser;
use retro_bootstrap::cli::exit_status;
use retro_bootstrap::cli::streams;
use retro_selfhost::glossary::{self, Entry};
use retro_selfhost::suggest;

/// Look words up in the RETRO glossary
#[derive(Parser)]
#[command(name = "retro-describe", version)]
pub struct Options {
    /// Names of words, such as s:for-each or -if
    #[arg(value_name = "WORD", required = true, allow_hyphen_values = true)]
    words: Vec<OsString>,
}

fn main() -> ExitCode {
    exit_status(describe(&Options::parse().words))
}

fn describe(words: &[OsString]) -> Result<ExitCode> {
    let entries = glossary::entries()?;
    let (mut status, mut separator) = (ExitCode::SUCCESS, "");
    for word in words.iter().map(|word| word.to_string_lossy()) {
        let Some(entry) = entries.iter().find(|entry| entry.name == word) else {
            streams::report(unknown(&word, &entries));
            status = ExitCode::FAILURE;
            continue;
        };
        match write!(io::stdout(), "{separator}{entry}") {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => break,
            written => written.context("cannot write to standard output")?,
        }
        separator = "\n";
    }
    Ok(status)
}

/// Offers near names, or else the prefix that would handle `word` as a token.
fn unknown(word: &str, entries: &[Entry]) -> anyhow::Error {
    let names = || entries.iter().map(|entry| entry.name.as_str());
    let mut near = suggest::nearest(word, names());
    if let Some(first) = word.chars().next().filter(|_| near.is_empty()) {
        near.extend(names().find(|&name| name == format!("prefix:{first}")));
    }
    let hint = match near.as_slice() {
        [] => String::new(),
        near => format!("; did you mean `{}`?", near.join("`, `")),
    };
    anyhow!("the glossary has no word `{}`{hint}", word.replace(char::is_control, "?"))
}
