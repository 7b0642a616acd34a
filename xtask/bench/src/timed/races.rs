//! Whole programs beside their twins, and beside an earlier build.

use anyhow::Result;
use nga_engine::Engine;

use super::bench::Bench;
use crate::markdown::{figure, table};
use crate::programs::{Kind, Program};
use crate::report::Report;
use crate::targets::{Target, greatest, mean};
use crate::twins::Rival;

const TURNS: u32 = 5;

/// Who a program's time is compared with.
#[derive(Clone, Copy, PartialEq)]
enum Opponent {
    Twin(Rival),
    EarlierBuild,
}

const LUAJIT: Opponent = Opponent::Twin(Rival::LuaJit);
const GFORTH: Opponent = Opponent::Twin(Rival::Gforth);
const C: Opponent = Opponent::Twin(Rival::C);

/// One program's processor times in milliseconds, and its peak memory in megabytes.
struct Race {
    name: &'static str,
    ours: f64,
    theirs: Vec<(Opponent, f64)>,
    peak: f64,
}

pub struct Races {
    held_out: Vec<Race>,
    tuned: Vec<Race>,
}

impl Opponent {
    fn title(self) -> &'static str {
        match self {
            Self::Twin(rival) => rival.title(),
            Self::EarlierBuild => "earlier",
        }
    }
}

impl Race {
    fn run(bench: &Bench, program: Program) -> Result<Self> {
        let program = program.shortened(bench.divisor);
        let mut lines = vec![bench.retro(&bench.ours, program, Engine::Native)?];
        let mut opponents = Vec::new();
        for rival in Rival::ALL {
            if let Some(twin) = rival.line(&bench.runner, program)? {
                lines.push(twin);
                opponents.push(Opponent::Twin(rival));
            }
        }
        if let (Some(earlier), Kind::Kernel) = (&bench.earlier, program.kind) {
            lines.push(bench.retro(earlier, program, Engine::Native)?);
            opponents.push(Opponent::EarlierBuild);
        }
        let times: Vec<_> = bench.race(TURNS, &lines)?.iter().map(|it| it.processor).collect();
        let theirs = opponents.into_iter().zip(times[1..].iter().copied()).collect();
        Ok(Self { name: program.name, ours: times[0], theirs, peak: bench.runner.peak(&lines[0])? })
    }

    fn time_of(&self, opponent: Opponent) -> Option<f64> {
        self.theirs.iter().find(|(who, _)| *who == opponent).map(|(_, time)| *time)
    }

    fn over(&self, opponent: Opponent) -> Option<f64> {
        Some(self.ours / self.time_of(opponent)?)
    }

    fn row(&self, opponents: &[Opponent]) -> Vec<String> {
        let theirs = opponents.iter().flat_map(|&it| [self.time_of(it), self.over(it)]);
        let figures = [Some(self.ours), Some(self.peak)].into_iter().chain(theirs);
        let figures = figures.map(|it| it.map(figure).unwrap_or_default());
        [self.name.into()].into_iter().chain(figures).collect()
    }
}

impl Races {
    pub fn run(bench: &Bench, held_out: &[Program], tuned: &[Program]) -> Result<Self> {
        let run_all = |programs: &[Program]| -> Result<Vec<_>> {
            programs.iter().map(|&program| Race::run(bench, program)).collect()
        };
        Ok(Self { held_out: run_all(held_out)?, tuned: run_all(tuned)? })
    }

    pub fn report_applications(&self, report: &mut Report) {
        for (name, races) in self.halves(["held-out application", "tuned application"]) {
            report.section(name, races_table(name, races, &[LUAJIT, C]));
        }
        if let Some(ratios) = ratios(&self.held_out, LUAJIT) {
            let name = "held-out applications over LuaJIT";
            report.target(Target::new(format!("{name}, mean"), mean(&ratios), 1.0, Some(0.5)));
            report.target(Target::new(format!("{name}, worst"), greatest(ratios), 3.0, Some(1.5)));
        }
        if let Some(ratios) = ratios(&self.held_out, C) {
            let name = "held-out applications over C, mean";
            report.target(Target::new(name, mean(&ratios), 6.0, Some(3.0)));
        }
    }

    pub fn report_kernels(&self, report: &mut Report) {
        for (name, races) in self.halves(["held-out kernel", "tuned kernel"]) {
            report.section(name, races_table(name, races, &[GFORTH, C, Opponent::EarlierBuild]));
        }
        if let Some(ratios) = ratios(&self.held_out, GFORTH) {
            let name = "held-out kernels over gforth";
            report.target(Target::new(format!("{name}, mean"), mean(&ratios), 1.0, Some(0.4)));
            report.target(Target::new(format!("{name}, worst"), greatest(ratios), 2.0, Some(1.0)));
        }
        if let Some(ratios) = ratios(self.all(), Opponent::EarlierBuild) {
            let name = "kernels over the earlier build";
            report.target(Target::new(format!("{name}, mean"), mean(&ratios), 1.05, Some(0.7)));
            report.target(Target::new(format!("{name}, worst"), greatest(ratios), 1.05, Some(0.7)));
        }
    }

    fn halves(&self, names: [&'static str; 2]) -> impl Iterator<Item = (&'static str, &Vec<Race>)> {
        names.into_iter().zip([&self.held_out, &self.tuned])
    }

    fn all(&self) -> impl Iterator<Item = &Race> {
        self.held_out.iter().chain(&self.tuned)
    }
}

pub fn report_memory(races: [&Races; 2], report: &mut Report) {
    let peak = greatest(races.into_iter().flat_map(Races::all).map(|it| it.peak));
    report.target(Target::new("peak memory of a program, MB", peak, 40.0, Some(20.0)));
}

/// Our time over the opponent's in each race, if it ran in them all.
fn ratios<'a>(races: impl IntoIterator<Item = &'a Race>, opponent: Opponent) -> Option<Vec<f64>> {
    races.into_iter().map(|race| race.over(opponent)).collect()
}

/// A row for each race, and one of means. An opponent that never ran gets no columns.
fn races_table(title: &str, races: &[Race], opponents: &[Opponent]) -> String {
    let has_run = |&opponent: &Opponent| races.iter().any(|it| it.time_of(opponent).is_some());
    let opponents: Vec<_> = opponents.iter().copied().filter(has_run).collect();
    let mut columns = vec![title.to_string(), "`retro` ms".into(), "peak MB".into()];
    let mut means = vec!["mean".to_string(), String::new(), String::new()];
    for &opponent in &opponents {
        columns.extend([format!("{} ms", opponent.title()), "ratio".into()]);
        let mean = ratios(races, opponent).map(|ratios| figure(mean(&ratios)));
        means.extend([String::new(), mean.unwrap_or_default()]);
    }
    let rows = races.iter().map(|race| race.row(&opponents)).chain([means]);
    table(&columns, rows.collect())
}
