//! `--all`: one job for every plan at once, and one table of the results.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use retro_source::diagnostic::file_name;
use serde_json::json;

use super::project::Project;
use super::report::{BuildReport, FORMAT_VERSION, ReportFlags, result_name};
use super::subject::Subject;
use super::verdict::Verdict;
use super::{show, streams};
use crate::files::plans::PlanFile;
use crate::stages::threads;

/// How a job went for one plan.
struct PlanResult<'a> {
    plan: &'a PlanFile,
    report: BuildReport,
    result: Result<Verdict>,
    time: Duration,
}

/// Does a job for every plan. `success` makes the line that says that all went well, around words
/// such as "in each dialect".
pub fn run(
    project: &Project,
    style: ReportFlags,
    success: impl Fn(&str) -> String,
    job: impl Fn(&Subject, &mut BuildReport) -> Result<Verdict> + Sync,
) -> Result<Verdict> {
    let plans = match project.all_plans() {
        Ok(plans) => plans,
        Err(error) => return BuildReport::of(style, |_| Err(error)),
    };
    let results = threads::map(&plans, |plan| {
        let (start, mut report) = (Instant::now(), BuildReport::held(style));
        let result = project.read(plan).and_then(|subject| {
            report.begin(&subject)?;
            job(&subject, &mut report)
        });
        report.conclude(&result);
        PlanResult { plan, report, result, time: start.elapsed() }
    });
    let outcome = overall(&results);
    if style.json {
        print_document(&results, &outcome)?;
    } else {
        print_table(&results)?;
    }
    results.iter().try_for_each(PlanResult::tell)?;
    let each =
        if plans.iter().all(|plan| plan.is_usual) { "in each dialect" } else { "for each plan" };
    match outcome {
        Ok(Verdict::Equal) if !style.json => show::verdict(Verdict::Equal, &success(each)),
        _ => outcome,
    }
}

impl PlanResult<'_> {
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
fn overall(results: &[PlanResult]) -> Result<Verdict> {
    let failed: Vec<_> =
        results.iter().filter(|it| it.result.is_err()).map(PlanResult::name).collect();
    ensure!(failed.is_empty(), "these could not be done: {}", failed.join(", "));
    let verdicts = results.iter().filter_map(|it| it.result.as_ref().ok().copied());
    Ok(verdicts.max().unwrap_or(Verdict::Equal))
}

fn print_table(results: &[PlanResult]) -> Result<()> {
    let row = |PlanResult { plan, report, time, .. }: &PlanResult| {
        let inputs = report.inputs().unwrap_or_else(|| file_name(&plan.path));
        show::plan_row(plan.dialect, report.stages(), *time, &inputs)
    };
    streams::print(show::plans_heading() + &results.iter().map(row).collect::<String>())
}

fn print_document(results: &[PlanResult], outcome: &Result<Verdict>) -> Result<()> {
    let reports: Vec<_> = results.iter().map(|it| &it.report).collect();
    let result = result_name(outcome);
    let document =
        json!({ "format_version": FORMAT_VERSION, "result": result, "dialects": reports });
    streams::print(format!("{document:#}\n"))
}
