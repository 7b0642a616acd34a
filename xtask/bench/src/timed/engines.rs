//! Our engines beside each other: where native code pays, and that it never costs much.

use std::path::Path;

use anyhow::Result;
use nga_engine::Engine;
use retro_source::Source;

use super::bench::Bench;
use crate::inputs;
use crate::markdown::{figure, table};
use crate::programs::{HELD_OUT_APPLICATIONS, HELD_OUT_KERNELS, SLOW};
use crate::programs::{Program, TUNED_APPLICATIONS, TUNED_KERNELS};
use crate::report::Report;
use crate::runner::{Line, Product};
use crate::targets::{Target, greatest, mean};
use crate::workloads::FOREIGN_MODULES;

/// The sizes at which the tools run for about a second on the fused engine.
const EDITED_LINES: usize = 30_000;
const ASSEMBLED_ROUTINES: usize = 20_000;
/// How many words each random program has, and how many calls of them it makes.
const RANDOM_WORDS: [usize; 3] = [20, 200, 2000];
const RANDOM_CALLS: usize = 1_000_000;
/// The shares of its rounds for which an application runs on `fused`, and a kernel on `plain`.
const APPLICATION_SHARE: u32 = 20;
const KERNEL_SHARE: u32 = 40;
/// The worst of many ratios is judged, so each needs turns enough to find the machine quiet.
const TURNS: u32 = 7;
/// How long a short script runs on the fused engine, in milliseconds.
const SHORT_SCRIPT: f64 = 10.0;

/// The processor time of some work on two engines, in milliseconds.
struct Duel {
    name: String,
    fused: f64,
    native: f64,
}

impl Duel {
    fn run(
        bench: &Bench,
        name: impl Into<String>,
        turns: u32,
        line: impl Fn(Engine) -> Result<Line>,
    ) -> Result<Self> {
        let times = bench.race(turns, &[line(Engine::Fused)?, line(Engine::Native)?])?;
        Ok(Self { name: name.into(), fused: times[0].processor, native: times[1].processor })
    }

    fn of_program(bench: &Bench, program: Program, turns: u32) -> Result<Self> {
        let program = program.shortened(bench.divisor);
        Self::run(bench, program.name, turns, |engine| bench.retro(&bench.ours, program, engine))
    }

    fn ratio(&self) -> f64 {
        self.native / self.fused
    }

    fn row(&self) -> Vec<String> {
        vec![self.name.clone(), figure(self.fused), figure(self.native), figure(self.ratio())]
    }

    fn target(&self, must: f64, goal: f64) -> Target {
        Target::new(format!("native over fused, {}", self.name), self.ratio(), must, Some(goal))
    }
}

pub fn measure(bench: &Bench, foreign: &Path, report: &mut Report) -> Result<()> {
    let (editor, assembler) = (editor(bench)?, assembler(bench)?);
    let (extend, bootstrap) = (extend(bench, foreign)?, bootstrap(bench)?);
    let programs = programs(bench)?;
    let duels = [&editor, &assembler, &extend, &bootstrap].into_iter().chain(&programs);
    let columns = ["work", "`fused` ms", "`native` ms", "ratio"];
    report.section("engines", table(&columns, duels.map(Duel::row).collect()));

    let worst = greatest(programs.iter().map(Duel::ratio));
    report.target(editor.target(0.35, 0.2));
    report.target(assembler.target(0.35, 0.2));
    report.target(extend.target(0.7, 0.3));
    report.target(bootstrap.target(1.1, 1.0));
    report.target(Target::new("native over fused, the worst program", worst, 1.2, Some(1.05)));

    let name = "native over fused, the worst 10 ms script";
    report.judged_figure(Target::new(name, short_scripts(bench)?, 1.1, Some(1.0)));
    let name = "plain over fused, mean of the held-out kernels";
    report.judged_figure(Target::new(name, plain_over_fused(bench)?, 2.0, Some(4.0)));
    Ok(())
}

fn editor(bench: &Bench) -> Result<Duel> {
    let lines = bench.scaled(EDITED_LINES).max(200);
    let text = bench.runner.write(inputs::text("edited.txt", lines))?;
    bench.runner.write(Source::new("edits", inputs::EDITS))?;
    Duel::run(bench, "the editor", 3, |engine| {
        Ok(bench.command("retro-edit", engine, &[&text]).reading("edits"))
    })
}

fn assembler(bench: &Bench) -> Result<Duel> {
    let source = bench.runner.write(inputs::assembly(bench.scaled(ASSEMBLED_ROUTINES)))?;
    Duel::run(bench, "the assembler", 3, |engine| {
        let line = bench.command("retro-muri", engine, &["-o", "assembled", &source]);
        Ok(line.making(Product::File("assembled")))
    })
}

fn extend(bench: &Bench, foreign: &Path) -> Result<Duel> {
    let library = bench.runner.write(inputs::library(bench.scaled(FOREIGN_MODULES))?)?;
    Duel::run(bench, "extending a foreign image", 3, |engine| {
        let image = Product::Changed { file: "extended", original: foreign.into() };
        Ok(bench.command("retro-extend", engine, &["extended", &library]).making(image))
    })
}

fn bootstrap(bench: &Bench) -> Result<Duel> {
    Duel::run(bench, "the bootstrap of 2019", 5, |engine| {
        let arguments = ["bootstrap", "--engine", engine.name()];
        Ok(Line::new(bench.ours.join("retro-image"), &arguments).making(Product::Unchecked))
    })
}

/// The applications, the programs that are hard on a compiler, and the random ones.
fn programs(bench: &Bench) -> Result<Vec<Duel>> {
    let applications = HELD_OUT_APPLICATIONS.into_iter().chain(TUNED_APPLICATIONS);
    let written = applications.map(|it| it.shortened(APPLICATION_SHARE)).chain(SLOW);
    let random = RANDOM_WORDS.into_iter().map(|words| {
        let file = bench.runner.write(inputs::random_program(words, bench.scaled(RANDOM_CALLS)))?;
        let line = |engine| Ok(bench.command("retro", engine, &[&file]));
        Duel::run(bench, format!("{words} random words"), TURNS, line)
    });
    written.map(|program| Duel::of_program(bench, program, TURNS)).chain(random).collect()
}

/// The worst ratio of native to fused, among the tuned kernels cut down to a short script.
fn short_scripts(bench: &Bench) -> Result<f64> {
    let mut ratios = Vec::new();
    for kernel in TUNED_KERNELS {
        let sample = kernel.shortened(KERNEL_SHARE * bench.divisor);
        let time = bench.race(1, &[bench.retro(&bench.ours, sample, Engine::Fused)?])?[0].processor;
        let rounds = (f64::from(sample.rounds) * SHORT_SCRIPT / time).round() as u32;
        let short = Program { rounds: rounds.max(1), ..kernel };
        let line = |engine| bench.retro(&bench.ours, short, engine);
        ratios.push(Duel::run(bench, kernel.name, 15, line)?.ratio());
    }
    Ok(greatest(ratios))
}

fn plain_over_fused(bench: &Bench) -> Result<f64> {
    let mut ratios = Vec::new();
    for kernel in HELD_OUT_KERNELS {
        let sample = kernel.shortened(KERNEL_SHARE * bench.divisor);
        let line = |engine| bench.retro(&bench.ours, sample, engine);
        let times = bench.race(2, &[line(Engine::Plain)?, line(Engine::Fused)?])?;
        ratios.push(times[0].processor / times[1].processor);
    }
    Ok(mean(&ratios))
}
