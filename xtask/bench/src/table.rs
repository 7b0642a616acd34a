//! Takes every measurement, and prints the tables of `docs/performance.md`.

use std::path::Path;
use std::time::Duration;

use anyhow::{Result, ensure};
use nga_engine::Engine;
use retro_source::dialect::{Dialect, RETRO_2019, RETRO_2026};

use crate::markdown::{figure, grouped, print_table};
use crate::outside::Outside;
use crate::programs::{HELD_OUT, Program, TUNED};
use crate::targets::{self, Target};
use crate::workloads::{Suite, Workload};

/// The interpreters are timed on this share of a program's rounds.
const INTERPRETED_SHARE: u32 = 40;
/// How long a short script runs on the fused engine, in milliseconds.
const SHORT_SCRIPT: f64 = 10.0;

/// One program's times in milliseconds, and its peak memory in megabytes.
struct Timing {
    program: Program,
    native: f64,
    gforth: Option<f64>,
    c: Option<f64>,
    peak: f64,
    /// These two are for a share of the rounds.
    plain: f64,
    fused: f64,
}

pub fn print(suite: &Suite, foreign: &Path) -> Result<()> {
    let outside = Outside::new(foreign)?;
    let time_all = |programs: &[Program]| -> Result<Vec<_>> {
        programs.iter().map(|&program| time(&outside, program)).collect()
    };
    let (held_out, tuned) = (time_all(&HELD_OUT)?, time_all(&TUNED)?);
    print_programs("held-out program", &held_out);
    print_programs("tuned program", &tuned);

    let mut targets = program_targets(&held_out, &tuned);
    targets.extend(native_targets(&outside, &tuned)?);
    for dialect in [&RETRO_2019, &RETRO_2026] {
        let name = format!("an empty script in {}, ms", dialect.name);
        targets.push(Target::new(name, outside.start_up(dialect)?, 2.0, Some(1.0)));
    }
    let peak = outside.peak(&outside.bootstrap(Engine::Native))?;
    targets.push(Target::new("peak memory of the bootstrap, MB", peak, 100.0, Some(30.0)));
    targets.extend(targets::counted(suite));
    let columns = ["target", "measured", "must", "goal", "reaches"];
    print_table(&columns, targets.iter().map(target_row).collect());

    let rows = suite.workloads().map(workload_row).collect::<Result<_>>()?;
    print_table(&["workload", "tokens", "instructions", "plain ms", "fused ms"], rows);
    Ok(())
}

fn time(outside: &Outside, program: Program) -> Result<Timing> {
    let command = outside.retro(program, Engine::Native)?;
    let (ours, peak) = (outside.best(&command, 3)?, outside.peak(&command)?);
    let twin = |command: Option<Vec<_>>| {
        let Some(command) = command else { return Ok(None) };
        let theirs = outside.best(&command, 3)?;
        ensure!(theirs.words == ours.words, "{} and its twin print different things", program.name);
        Ok(Some(theirs.ms))
    };
    let (gforth, c) = (twin(outside.gforth(program)?)?, twin(outside.c(program)?)?);
    let share = Program { rounds: program.rounds / INTERPRETED_SHARE, ..program };
    let plain = outside.best(&outside.retro(share, Engine::Plain)?, 2)?;
    let fused = outside.best(&outside.retro(share, Engine::Fused)?, 2)?;
    ensure!(plain.words == fused.words, "{}: the engines disagree", program.name);
    Ok(Timing { program, native: ours.ms, gforth, c, peak, plain: plain.ms, fused: fused.ms })
}

fn print_programs(title: &str, timings: &[Timing]) {
    let row = |it: &Timing| {
        let over_gforth = it.gforth.map(|gforth| it.native / gforth);
        let figures = [
            Some(it.native),
            it.gforth,
            over_gforth,
            it.c,
            Some(it.peak),
            Some(it.plain / it.fused),
        ];
        let figures = figures.map(|it| it.map(figure).unwrap_or_default());
        [it.program.name.to_string()].into_iter().chain(figures).collect()
    };
    let columns =
        [title, "`retro` ms", "`gforth-fast` ms", "ratio", "C ms", "peak MB", "fused speed-up"];
    print_table(&columns, timings.iter().map(row).collect());
}

fn program_targets(held_out: &[Timing], tuned: &[Timing]) -> Vec<Target> {
    let mean = |ratios: &[f64]| ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
    let ratios: Vec<_> = held_out.iter().filter_map(|it| Some(it.native / it.gforth?)).collect();
    let speed_ups: Vec<_> = held_out.iter().map(|it| it.plain / it.fused).collect();
    let peak = greatest(held_out.iter().chain(tuned).map(|it| it.peak));
    let mut targets = Vec::new();
    if !ratios.is_empty() {
        let worst = greatest(ratios.iter().copied());
        targets.extend([
            Target::new("time over `gforth-fast`'s, held-out mean", mean(&ratios), 1.0, Some(0.4)),
            Target::new("time over `gforth-fast`'s, held-out worst", worst, 2.0, Some(1.0)),
        ]);
    }
    targets.extend([
        Target::new("peak memory of a program, MB", peak, 60.0, Some(30.0)),
        Target::new("fused speed-up, held-out mean", mean(&speed_ups), 2.0, Some(4.0)),
    ]);
    targets
}

/// The native engine's time over the fused one's, where there is little or no time to compile.
fn native_targets(outside: &Outside, tuned: &[Timing]) -> Result<Vec<Target>> {
    let mut short_scripts = Vec::new();
    for Timing { program, fused, .. } in tuned {
        let rounds = f64::from(program.rounds / INTERPRETED_SHARE) * SHORT_SCRIPT / fused;
        let short = Program { rounds: rounds.round() as u32, ..*program };
        if short.rounds > 0 {
            short_scripts.push(outside.native_over_fused(15, |it| outside.retro(short, it))?);
        }
    }
    let short = greatest(short_scripts);
    let extend = outside.native_over_fused(5, |engine| outside.extend_foreign(engine))?;
    let bootstrap = outside.native_over_fused(9, |engine| Ok(outside.bootstrap(engine)))?;
    let empty =
        outside.native_over_fused(100, |engine| Ok(outside.empty(Dialect::DEFAULT, engine)))?;
    Ok(vec![
        Target::new("native over fused, `retro-extend` on a foreign image", extend, 0.7, Some(0.3)),
        Target::new("native over fused, the bootstrap", bootstrap, 1.1, Some(1.0)),
        Target::new("native over fused, an empty script", empty, 1.1, Some(1.0)),
        Target::new("native over fused, the worst 10 ms script", short, 1.1, Some(1.0)),
    ])
}

fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

/// A workload's counts, and the better of two runs on each interpreter.
fn workload_row(workload: &Workload) -> Result<Vec<String>> {
    let counts = [workload.tokens() as u64, workload.bundles()].map(grouped);
    let mut row: Vec<_> = [workload.name.clone()].into_iter().chain(counts).collect();
    for engine in [Engine::Plain, Engine::Fused] {
        let mut total = Duration::ZERO;
        for (job, expected) in &workload.jobs {
            let (outcome, time) = job.run(engine)?;
            ensure!(outcome == *expected, "{}: the engines disagree", workload.name);
            total += time.min(job.run(engine)?.1);
        }
        row.push(figure(total.as_secs_f64() * 1e3));
    }
    Ok(row)
}

fn target_row(target: &Target) -> Vec<String> {
    let verdict = match target.goal {
        Some(goal) if target.reaches(goal) => "goal",
        _ if target.reaches(target.must) => "must",
        _ => "NEITHER",
    };
    let goal = target.goal.map(|goal| goal.to_string()).unwrap_or_default();
    vec![
        target.name.clone(),
        figure(target.measured),
        target.must.to_string(),
        goal,
        verdict.into(),
    ]
}
