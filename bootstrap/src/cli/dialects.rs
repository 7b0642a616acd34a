//! `--dialect` and `--all`: one job for one dialect, or for every dialect side by side.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::Args;
use rayon::prelude::*;
use serde_json::json;

use super::report::{FORMAT_VERSION, Report, Style, result_name};
use super::verdict::Verdict;
use super::{arguments, show, streams};
use retro_source::Dialect;

/// The flags that choose dialects.
#[derive(Clone, Copy, Debug, Args)]
pub struct Dialects {
    /// The dialect to work on [default: 2019, or the one whose plan or image is given]
    #[arg(long, value_parser = arguments::dialect())]
    pub(super) dialect: Option<&'static Dialect>,
    /// Work on every dialect, side by side
    #[arg(long, conflicts_with = "dialect")]
    all: bool,
}

/// How a job went for one dialect.
struct Finding {
    dialect: &'static Dialect,
    report: Report,
    result: Result<Verdict>,
    time: Duration,
}

impl Dialects {
    /// Does a job for the chosen dialects. It gets `None` where the command line names none.
    /// `success` is what to say once it has gone well for all of them.
    pub(super) fn each(
        self,
        style: Style,
        success: &str,
        job: impl Fn(Option<&'static Dialect>, &mut Report) -> Result<Verdict> + Sync,
    ) -> Result<Verdict> {
        if !self.all {
            return Report::of(style, |report| job(self.dialect, report));
        }
        let work = |&dialect: &&'static Dialect| {
            let (start, mut report) = (Instant::now(), Report::held(style));
            let result = job(Some(dialect), &mut report);
            report.conclude(&result);
            Finding { dialect, report, result, time: start.elapsed() }
        };
        // The later dialects take longer, so they start first.
        let mut findings: Vec<_> = Dialect::ALL.par_iter().rev().map(work).collect();
        findings.reverse();
        let outcome = overall(&findings);
        if style.json {
            print_document(&findings, &outcome)?;
        } else {
            print_table(&findings)?;
        }
        findings.iter().try_for_each(Finding::tell)?;
        match outcome {
            Ok(Verdict::Equal) if !style.json => show::verdict(Verdict::Equal, success),
            _ => outcome,
        }
    }

    /// Whether every dialect is chosen.
    pub(super) fn is_all(self) -> bool {
        self.all
    }
}

impl Finding {
    /// Passes on all that was held back, unless the table has said everything.
    fn tell(&self) -> Result<()> {
        self.report.release_warnings();
        if self.report.has_findings() {
            streams::print(format!("\ndialect {}:\n", self.dialect))?;
            self.report.release_text()?;
        }
        if let Err(error) = &self.result {
            streams::report(format!("dialect {}: {error:#}", self.dialect));
        }
        Ok(())
    }
}

/// The worst of the results.
fn overall(findings: &[Finding]) -> Result<Verdict> {
    let failed: Vec<_> = findings.iter().filter(|it| it.result.is_err()).collect();
    let names: Vec<_> = failed.iter().map(|it| it.dialect.name).collect();
    ensure!(failed.is_empty(), "these dialects could not be done: {}", names.join(", "));
    let verdicts = findings.iter().filter_map(|it| it.result.as_ref().ok().copied());
    Ok(verdicts.max().unwrap_or(Verdict::Equal))
}

fn print_table(findings: &[Finding]) -> Result<()> {
    let row = |it: &Finding| show::dialect(it.dialect, it.report.stages(), it.time);
    streams::print(show::dialects_heading() + &findings.iter().map(row).collect::<String>())
}

fn print_document(findings: &[Finding], outcome: &Result<Verdict>) -> Result<()> {
    let reports: Vec<_> = findings.iter().map(|it| &it.report).collect();
    let result = result_name(outcome);
    let document =
        json!({ "format_version": FORMAT_VERSION, "result": result, "dialects": reports });
    streams::print(format!("{document:#}\n"))
}
