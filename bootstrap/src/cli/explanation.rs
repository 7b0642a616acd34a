//! Explains in a report how two images differ.

use anyhow::{Result, anyhow};
use nga_host::Image;
use retro_analysis::diff::{Diff, Report};
use retro_analysis::{Listing, Map};
use serde_json::json;

use super::report::BuildReport;
use super::verdict::Verdict;
use crate::stages::run::Run;

/// Explains how the image of a run differs from the golden one.
pub fn against_golden(
    report: &mut BuildReport,
    heading: &str,
    run: &Run,
    golden: &Image,
    golden_map: Option<&Map>,
) -> Result<Verdict> {
    let built = Listing::of(&run.witness().image, Some(run.map()));
    let names = ["the golden image", "this build"];
    tell(report, heading, &Diff::named(names, &Listing::of(golden, golden_map), &built))
}

/// Explains how a file differs from `expected`, which stage0 of the run made.
pub fn against_stage0(
    report: &mut BuildReport,
    heading: &str,
    run: &Run,
    expected: &Image,
    actual: &Image,
) -> Result<Verdict> {
    let (expected, actual) = (Listing::of(expected, Some(run.map())), Listing::of(actual, None));
    tell(report, heading, &Diff::named(["stage0's file", "the other build"], &expected, &actual))
}

/// Explains how the stages differ, and tells whether they do.
pub fn disagreement(report: &mut BuildReport, run: &Run) -> Result<bool> {
    let Some(it) = &run.difference else { return Ok(false) };
    report.verdict(Verdict::Different, "the stages disagree")?;
    let heading = format!("{} differs from stage0's", it.actual.name);
    against_stage0(report, &heading, run, &it.expected, &it.actual.image)?;
    report.failure(run);
    Ok(true)
}

/// As [`disagreement`], for a run whose stage0 has a verdict already. A stage that could not be
/// built is an error, unless some difference has settled the matter.
pub fn trouble(report: &mut BuildReport, run: &Run, verdict: Verdict) -> Result<bool> {
    match (&run.difference, &run.failure, verdict) {
        (Some(_), ..) => return disagreement(report, run),
        (_, Some(error), Verdict::Equal) => return Err(anyhow!("{error:#}")),
        _ => report.failure(run),
    }
    Ok(false)
}

/// Adds a difference to the report, under a heading that says what differs from what.
pub fn tell(report: &mut BuildReport, heading: &str, diff: &Diff) -> Result<Verdict> {
    let summary = format!("{heading}: {}", diff.summary());
    let (old, new) = (&diff.a.sha256, &diff.b.sha256);
    report.difference(json!({ "summary": summary, "old": old, "new": new, "diff": diff }));
    let text = Report { diff, full: report.style.full }.to_string();
    let (headline, rest) = text.split_once('\n').unwrap_or_default();
    report.verdict(Verdict::Different, &format!("{heading}: {headline}"))?;
    report.say(rest)?;
    Ok(Verdict::Different)
}
