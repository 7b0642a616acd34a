//! How the results of a run look.

use std::env;
use std::io::{self, IsTerminal};
use std::time::Duration;

use anyhow::Result;
use nga_host::Image;
use retro_analysis::Hash;
use retro_source::Dialect;
use serde::Serialize;

use super::streams;
use super::verdict::Verdict;
use crate::stages::stage::Stage;

/// What is shown of a stage, as text or as JSON.
#[derive(Debug, Serialize)]
pub struct StageRecord {
    pub stage: String,
    pub method: String,
    pub kernel: FileRecord,
    pub image: FileRecord,
}

/// What is shown of a kernel or an image.
#[derive(Debug, Serialize)]
pub struct FileRecord {
    sha256: Hash,
    cells: usize,
}

impl FileRecord {
    pub fn of(image: &Image) -> Self {
        Self { sha256: Hash::of_image(image), cells: image.cells().len() }
    }
}

/// A stage's row.
pub fn stage(StageRecord { stage, method, image, .. }: &StageRecord, time: Duration) -> String {
    let (hash, cells, time) = (image.sha256, thousands(image.cells), time.as_millis());
    format!("{stage}  {method:<29} {hash:.8}  {cells:>6} cells {time:>4} ms\n")
}

/// The row above those of the plans.
pub fn plans_heading() -> String {
    let stages = Stage::ALL.map(|stage| format!("{:<10}", stage.to_string())).concat();
    format!("dialect  {stages} cells     time  read from\n")
}

/// A plan's row. A stage that was not built shows as a dash.
pub fn plan_row(dialect: &Dialect, stages: &[StageRecord], time: Duration, inputs: &str) -> String {
    let hash = |stage: Stage| match stages.get(stage as usize) {
        Some(record) => format!("{:<10.8}", record.image.sha256),
        None => format!("{:<10}", "-"),
    };
    let (hashes, time) = (Stage::ALL.map(hash).concat(), time.as_millis());
    let cells = stages.first().map_or("-".into(), |record| thousands(record.image.cells));
    format!("{dialect:<9}{hashes}{cells:>6} {time:>5} ms  {inputs}\n")
}

/// The row of a file whose hash has changed.
pub fn changed_hash(file: &str, old: Option<Hash>, new: Hash) -> String {
    let old = old.map_or("(absent)".into(), |old| format!("{old:.8}"));
    format!("  {file:<16} {old} -> {new:.8}\n")
}

/// A conclusion as a line, in green or red on a terminal.
pub fn conclusion(verdict: Verdict, text: &str) -> String {
    let plain =
        !io::stdout().is_terminal() || env::var_os("NO_COLOR").is_some_and(|it| !it.is_empty());
    match verdict {
        _ if plain => format!("{text}\n"),
        Verdict::Equal => format!("\x1b[32m{text}\x1b[0m\n"),
        Verdict::Different => format!("\x1b[31m{text}\x1b[0m\n"),
    }
}

/// Prints a conclusion, and passes the verdict on.
pub fn verdict(verdict: Verdict, text: &str) -> Result<Verdict> {
    streams::print(conclusion(verdict, text))?;
    Ok(verdict)
}

fn thousands(n: usize) -> String {
    if n < 1000 { n.to_string() } else { format!("{},{:03}", thousands(n / 1000), n % 1000) }
}
