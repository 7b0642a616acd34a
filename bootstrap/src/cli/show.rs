//! How the results of a run look.

use std::env;
use std::io::{self, IsTerminal};

use anyhow::Result;

use super::Verdict;
use crate::output;
use crate::pipeline::{Built, Run, Stage};
use crate::sums::Hash;

/// Prints a stage's row.
pub fn stage(built: &Built, has_seed: bool) -> Result<()> {
    let how = match built.stage {
        Stage::Stage0 => "Rust muri, host extend",
        Stage::Stage1 if has_seed => "RETRO tools on the seed",
        Stage::Stage1 => "RETRO tools on stage0",
        Stage::Stage2 => "RETRO tools on stage1",
    };
    let (stage, hash) = (built.stage, Hash::of(&built.image.to_bytes()));
    let (cells, time) = (thousands(built.image.cells().len()), built.time.as_millis());
    output::print(format!("{stage}  {how:<29} {hash:.8}  {cells:>6} cells {time:>4} ms\n"))
}

/// Prints how the stages differ, and tells whether they do.
pub fn difference(run: &Run) -> Result<bool> {
    if let Some(difference) = &run.difference {
        verdict(Verdict::Different, "the stages disagree")?;
        output::print(format!("{difference}\n"))?;
    }
    run.aftermath.iter().for_each(output::report);
    Ok(run.difference.is_some())
}

/// Prints a conclusion, in green or red on a terminal, and passes the verdict on.
pub fn verdict(verdict: Verdict, text: &str) -> Result<Verdict> {
    let plain =
        !io::stdout().is_terminal() || env::var_os("NO_COLOR").is_some_and(|it| !it.is_empty());
    output::print(match verdict {
        _ if plain => format!("{text}\n"),
        Verdict::Equal => format!("\x1b[32m{text}\x1b[0m\n"),
        Verdict::Different => format!("\x1b[31m{text}\x1b[0m\n"),
    })?;
    Ok(verdict)
}

fn thousands(n: usize) -> String {
    if n < 1000 { n.to_string() } else { format!("{},{:03}", thousands(n / 1000), n % 1000) }
}
