//! How the results of a run look.

use std::env;
use std::io::{self, IsTerminal};

use anyhow::Result;

use super::Verdict;
use super::streams;
use crate::image::hash::Hash;
use crate::stages::pipeline::Built;

/// A stage's row.
pub fn stage(built: &Built, method: &str) -> String {
    let (stage, hash) = (built.stage, Hash::of(&built.image.to_bytes()));
    let (cells, time) = (thousands(built.image.cells().len()), built.time.as_millis());
    format!("{stage}  {method:<29} {hash:.8}  {cells:>6} cells {time:>4} ms\n")
}

/// The row of a file whose hash has changed.
pub fn changed_hash(file: &str, old: Option<Hash>, new: Hash) -> String {
    let old = old.map_or("(absent)".into(), |old| format!("{old:.8}"));
    format!("  {file:<16} {old} -> {new:.8}\n")
}

/// Prints a conclusion, in green or red on a terminal, and passes the verdict on.
pub fn verdict(verdict: Verdict, text: &str) -> Result<Verdict> {
    let plain =
        !io::stdout().is_terminal() || env::var_os("NO_COLOR").is_some_and(|it| !it.is_empty());
    streams::print(match verdict {
        _ if plain => format!("{text}\n"),
        Verdict::Equal => format!("\x1b[32m{text}\x1b[0m\n"),
        Verdict::Different => format!("\x1b[31m{text}\x1b[0m\n"),
    })?;
    Ok(verdict)
}

fn thousands(n: usize) -> String {
    if n < 1000 { n.to_string() } else { format!("{},{:03}", thousands(n / 1000), n % 1000) }
}
