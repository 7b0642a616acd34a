//! `--all`: one job for every plan at once, and one table of the results.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use retro_source::diagnostic::file_name;
use serde_json::json;

use super::project::Project;
use super::report::{FORMAT_VERSION, Report, Style, result_name};
use super::subject::Subject;
use super::verdict::Verdict;
use super::{show, streams};
use crate::files::plans::PlanFile;
use crate::stages::threads;

/// How a job went for one plan.
struct Finding<'a> {
    plan: &'a PlanFile,
    report: Report,
    result: Result<Verdict>,
    time: Duration,
}

/// Does a job for every plan. `success` makes the line that says that all went well, around words
/// such as "in each dialect".
pub fn run(
    project: &Project,
    style: Style,
    success: impl Fn(&str) -> String,
    job: impl Fn(&Subject, &mut Report) -> Result<Verdict> + Sync,
) -> Result<Verdict> {
    let plans = match project.all_plans() {
        Ok(plans) => plans,
        Err(error) => return Report::of(style, |_| Err(error)),
    };
    let findings = threads::map(&plans, |plan| {
        let (start, mut report) = (Instant::now(), Report::held(style));
        let result = project.read(plan).and_then(|subject| {
            report.begin(&subject)?;
            job(&subject, &mut report)
        });
        report.conclude(&result);
        Finding { plan, report, result, time: start.elapsed() }
    });
    let outcome = overall(&findings);
    if style.json {
        print_document(&findings, &outcome)?;
    } else {
        print_table(&findings)?;
    }
    findings.iter().try_for_each(Finding::tell)?;
    let each =
        if plans.iter().all(|plan| plan.is_usual) { "in each dialect" } else { "for each plan" };
    match outcome {
        Ok(Verdict::Equal) if !style.json => show::verdict(Verdict::Equal, &success(each)),
        _ => outcome,
    }
}

impl Finding<'_> {
    fn name(&self) -> String {
        match self.plan {
            PlanFile { is_usual: true, dialect, .. } => format!("dialect {dialect}"),
            PlanFile { path, .. } => format!("plan {}", file_name(path)),
        }
    }

    /// Passes on all that was held back, unless the table has said everything.
    fn tell(&self) -> Result<()> {
        self.report.release_warnings();
        if self.report.has_findings() {
            streams::print(format!("\n{}:\n", self.name()))?;
            self.report.release_text()?;
        }
        if let Err(error) = &self.result {
            streams::report(format!("{}: {error:#}", self.name()));
        }
        Ok(())
    }
}

/// The worst of the results.
fn overall(findings: &[Finding]) -> Result<Verdict> {
    let failed: Vec<_> =
        findings.iter().filter(|it| it.result.is_err()).map(Finding::name).collect();
    ensure!(failed.is_empty(), "these could not be done: {}", failed.join(", "));
    let verdicts = findings.iter().filter_map(|it| it.result.as_ref().ok().copied());
    Ok(verdicts.max().unwrap_or(Verdict::Equal))
}

fn print_table(findings: &[Finding]) -> Result<()> {
    let row = |Finding { plan, report, time, .. }: &Finding| {
        let inputs = report.inputs().unwrap_or_else(|| file_name(&plan.path));
        show::plan_row(plan.dialect, report.stages(), *time, &inputs)
    };
    streams::print(show::plans_heading() + &findings.iter().map(row).collect::<String>())
}

fn print_document(findings: &[Finding], outcome: &Result<Verdict>) -> Result<()> {
    let reports: Vec<_> = findings.iter().map(|it| &it.report).collect();
    let result = result_name(outcome);
    let document =
        json!({ "format_version": FORMAT_VERSION, "result": result, "dialects": reports });
    streams::print(format!("{document:#}\n"))
}
