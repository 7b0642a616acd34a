//! The commands on the least and the most that they are given: an empty script, a long library,
//! and the build of every image.

use std::iter;

use anyhow::Result;
use nga_engine::Engine;
use retro_source::Source;
use retro_source::dialect::Dialect;
use retro_source::dialect::habits::Feeding;

use super::bench::Bench;
use crate::inputs;
use crate::report::Report;
use crate::runner::{Line, Product, Time};
use crate::targets::Target;

/// How many modules the shorter library has.
const MODULES: usize = 250;

pub fn measure(bench: &Bench, report: &mut Report) -> Result<()> {
    for dialect in Dialect::ALL {
        empty_script(bench, dialect, report)?;
    }
    for dialect in Dialect::ALL {
        let name = format!("time for ten times the definitions, in {}", dialect.name);
        report.judged_figure(Target::new(name, ten_times(bench, dialect)?, 15.0, Some(10.0)));
    }
    bootstrap(bench, report)
}

/// The best time of one of our commands, and that of the earlier build's.
fn beside_earlier(
    bench: &Bench,
    turns: u32,
    name: &str,
    arguments: &[&str],
) -> Result<(Time, Option<Time>)> {
    let folders = iter::once(&bench.ours).chain(&bench.earlier);
    let lines = folders.map(|it| Line::new(it.join(name), arguments).making(Product::Unchecked));
    let times = bench.race(turns, &lines.collect::<Vec<_>>())?;
    Ok((times[0], times.get(1).copied()))
}

fn empty_script(bench: &Bench, dialect: &Dialect, report: &mut Report) -> Result<()> {
    let file = bench.runner.write(Source::new("empty", ""))?;
    let (ours, earlier) = beside_earlier(bench, 200, "retro", &["--dialect", dialect.name, &file])?;
    let name = format!("an empty script in {}", dialect.name);
    report.judged_figure(Target::new(format!("{name}, ms"), ours.clock, 2.0, Some(1.0)));
    if let Some(earlier) = earlier {
        let name = format!("{name}, over the earlier build");
        report.judged_figure(Target::new(name, ours.clock / earlier.clock, 1.05, Some(0.7)));
    }
    Ok(())
}

/// The time that ten libraries take to load over that of one, less the time of starting.
fn ten_times(bench: &Bench, dialect: &Dialect) -> Result<f64> {
    let line = |libraries: usize| {
        let modules = libraries * bench.scaled(MODULES);
        let file = bench.runner.write(match dialect.feeding {
            Feeding::Tokens => inputs::library(modules)?,
            Feeding::Lines => inputs::library_in_9_2(modules)?,
        })?;
        anyhow::Ok(bench.command("retro", Engine::Native, &["--dialect", dialect.name, &file]))
    };
    let times = bench.race(3, &[line(0)?, line(1)?, line(10)?])?;
    let [none, one, ten] = [0, 1, 2].map(|index| times[index].processor);
    Ok((ten - none) / (one - none))
}

fn bootstrap(bench: &Bench, report: &mut Report) -> Result<()> {
    let (ours, earlier) = beside_earlier(bench, 15, "retro-image", &["bootstrap", "--all"])?;
    report.figure("building every dialect, ms by the clock", ours.clock);
    report.figure("building every dialect, ms of the processor", ours.processor);
    if let Some(earlier) = earlier {
        let name = "building every dialect, over the earlier build";
        report.judged_figure(Target::new(name, ours.clock / earlier.clock, 0.6, Some(0.25)));
    }
    let peak = bench.runner.peak(&Line::new(bench.ours.join("retro-image"), &["bootstrap"]))?;
    report.judged_figure(Target::new("peak memory in building 2019, MB", peak, 100.0, Some(30.0)));
    Ok(())
}
