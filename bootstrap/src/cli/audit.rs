//! `verify IMAGE`: holds someone else's image against what its sources give.

use std::path::{Path, PathBuf};

use anyhow::{Error, Result, anyhow};
use clap::Args;
use retro_analysis::diff::{Cause, CauseKind, Diff};
use retro_analysis::{Listing, Stored};
use retro_source::extend::Quirks;
use retro_source::plan::Plan;

use super::build::BuildFlags;
use super::project::Project;
use super::report::{BuildReport, StageRows};
use super::verdict::Verdict;
use super::{explanation, variations};
use crate::files::disk;
use crate::stages::pipeline::Pipeline;
use crate::stages::run::Run;
use crate::stages::signed::{self, NonAsciiToken};
use crate::stages::stage::Stage;
use crate::stages::witness::{OtherToolchain, Witness, imitate};

/// What a report calls the image that the sources give.
const REBUILD: &str = "the rebuild";

/// The arguments of `verify` that only an audit has.
#[derive(Debug, Args)]
pub struct AuditFlags {
    /// Audit this image against the sources, instead of the golden files
    #[arg(conflicts_with = "all")]
    pub(super) image: Option<PathBuf>,
    /// Report each unknown word in the sources and pass over it, as other toolchains do
    #[arg(long, requires = "image")]
    keep_going: bool,
}

/// An image from before 2019 lacks words that the tools use, and one under audit is not to be
/// trusted with its own rebuilding. So stage1 is our tools on our image.
pub fn run(
    project: &Project,
    path: &Path,
    options: &AuditFlags,
    build: &BuildFlags,
    vary: bool,
    report: &mut BuildReport,
) -> Result<Verdict> {
    let audited = disk::stored(path)?;
    let subject = build.selection.one(project, Some(audited.dialect()))?;
    report.begin(&subject)?;
    report.compares_with(audited.name());
    let plan = subject.plan;
    let until = build.until.unwrap_or(Stage::Stage1);
    let seed = (until > Stage::Stage0).then(|| project.own_image()).transpose()?;
    let (seed, tools) = (seed.as_ref(), &project.pristine);
    let pipeline =
        Pipeline { seed, tools, until, needs_map: true, ..build.pipeline(project, &plan) };
    let (run, passed_over) = match report.build(&pipeline, "our own image", StageRows::Shown) {
        Ok(run) => (run, false),
        Err(error) => (past_unknown_words(&pipeline, error, options, vary, report)?, true),
    };
    let verdict = judge(&audited, &plan, &run, passed_over, report)?;
    variations::check(vary && !passed_over, &pipeline, &run, verdict, report)
}

/// Builds stage0 once more after it failed, passing over unknown words if the user allows that.
fn past_unknown_words(
    pipeline: &Pipeline,
    error: Error,
    options: &AuditFlags,
    vary: bool,
    report: &mut BuildReport,
) -> Result<Run> {
    let first_line = error.to_string().lines().next().unwrap_or_default().to_owned();
    if !first_line.contains(": unknown word `") || !options.keep_going && report.style.json {
        return Err(error);
    } else if !options.keep_going {
        let hint = "other toolchains pass over an unknown word; --keep-going does so too";
        return Err(anyhow!("{error:#}\nhint: {hint}"));
    }
    let quirks = Quirks { keep_going: true, ..Quirks::default() };
    let stage0 = imitate(pipeline.plan, OtherToolchain { quirks, ..OtherToolchain::default() })?;
    stage0.unknown.iter().for_each(|word| report.warn(word.clone().warning()));
    report.witness(pipeline, &stage0.built)?;
    if pipeline.until > Stage::Stage0 || vary {
        report.say("nothing else is built, since only stage0 can pass over an unknown word\n")?;
    }
    Ok(Run::of(stage0.into(), pipeline.engine))
}

/// Compares the image with stage0's, and tells the outcome along with that of the later stages.
fn judge(
    audited: &Stored,
    plan: &Plan,
    run: &Run,
    passed_over: bool,
    report: &mut BuildReport,
) -> Result<Verdict> {
    let name = audited.name();
    let rebuilt = Listing::of(&run.witness().image, Some(run.map()));
    let theirs = audited.listing(Some(run.map()));
    let mut diff = Diff::named([REBUILD, name], &rebuilt, &theirs);
    if !diff.equal && !diff.lacks_only_the_last_cell() {
        blame_signed_bytes(&mut diff, plan, &rebuilt, audited, passed_over);
        explanation::tell(report, &format!("{name} differs from what its sources give"), &diff)?;
        explanation::trouble(report, run, Verdict::Different)?;
        return Ok(Verdict::Different);
    }
    let how = match (theirs.wide, diff.equal) {
        (None, true) => ", bit for bit",
        (None, false) => ": only the last, unused cell is missing",
        (Some(_), true) => ": it has 64-bit cells, and every upper half is accounted for",
        (Some(_), false) => {
            ": it has 64-bit cells, every upper half is accounted for, and only the last, unused \
             cell is missing"
        }
    };
    if run.failure.is_some() || run.difference.is_some() {
        report.say(&format!("{name} matches stage0{how}\n"))?;
    }
    if explanation::trouble(report, run, Verdict::Equal)? {
        return Ok(Verdict::Different);
    }
    let proviso = if passed_over { ", with the unknown words passed over" } else { "" };
    report.verdict(Verdict::Equal, &format!("{name} matches its sources{how}{proviso}"))
}

/// Names signed bytes as the cause, if a build that reads them so comes closer to the image.
fn blame_signed_bytes(
    diff: &mut Diff,
    plan: &Plan,
    rebuilt: &Listing,
    audited: &Stored,
    keep_going: bool,
) {
    let (name, culprits) = (audited.name(), signed::culprits(plan));
    if culprits.is_empty() {
        return;
    }
    let compare = |witness: Witness| {
        let signed = Listing::of(&witness.built.image, Some(&witness.map));
        let diff = Diff::named([REBUILD, name], &signed, &audited.listing(Some(&witness.map)));
        (diff, witness.built.image)
    };
    let distance = |diff: &Diff| diff.entries.iter().map(|it| it.differing_lines()).sum::<usize>();
    let closest = signed::builds(plan, keep_going).map(compare).min_by_key(|it| distance(&it.0));
    let Some((closer, image)) = closest.filter(|it| distance(&it.0) < distance(diff)) else {
        return;
    };
    let culprits = signed::that_matter(culprits, rebuilt, &image);
    let outcome = if closer.equal || closer.lacks_only_the_last_cell() {
        diff.explanation.causes.retain(|it| it.kind == CauseKind::RepeatedChange);
        diff.explanation.left_is_effect = true;
        "matches"
    } else {
        diff.explanation = closer.explanation;
        "comes closer"
    };
    let text =
        format!("{}, and {name} {outcome} when bytes are read as signed", culprits[0].describe());
    let details = culprits[1..].iter().map(NonAsciiToken::describe).collect();
    let cause = Cause { details, ..Cause::new(CauseKind::SignedBytes, text) };
    diff.explanation.causes.insert(0, cause);
}
