//! What it costs a Rust program to start a session, and to call a word in it.

use anyhow::{Result, bail};

use super::bench::Bench;
use crate::report::Report;
use crate::runner::Line;
use crate::targets::Target;

const PROGRAM: &str = "retro-bench-embedded";

pub fn measure(bench: &Bench, report: &mut Report) -> Result<()> {
    let program = bench.ours.join(PROGRAM);
    if !program.exists() {
        eprintln!("warning: there is no {}, so embedding is left out", program.display());
        return Ok(());
    }
    let printed = bench.runner.words(&Line::new(program, &[]))?;
    for row in printed.split(' ').collect::<Vec<_>>().chunks(3) {
        let [dialect, start, call] = row else { bail!("{PROGRAM} printed {printed:?}") };
        let name = format!("starting an embedded session in {dialect}, ms");
        report.judged_figure(Target::new(name, start.parse::<f64>()? / 1e3, 1.0, Some(0.2)));
        let name = format!("calling a word of {dialect} from Rust, µs");
        report.judged_figure(Target::new(name, call.parse()?, 1.0, Some(0.1)));
    }
    Ok(())
}
