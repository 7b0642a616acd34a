//! `verify IMAGE`: holds someone else's image against what its sources give.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;

use super::build::Build;
use super::project::Project;
use super::report::{Report, Rows};
use super::verdict::Verdict;
use super::{explanation, variations};
use crate::image::file::ImageFile;
use crate::source::dialect::Dialect;
use crate::stages::pipeline::Pipeline;
use crate::stages::stage::Stage;

/// The arguments of `verify` that only an audit has.
#[derive(Debug, Args)]
pub struct Audit {
    /// Audit this image against the sources, instead of golden/
    #[arg(conflicts_with = "all")]
    pub(super) image: Option<PathBuf>,
}

/// An image from before 2019 lacks words that the tools use, and one under audit is not to be
/// trusted with its own rebuilding. So stage1 is our tools on our image.
pub fn run(
    project: &Project,
    path: &Path,
    _options: &Audit,
    build: &Build,
    vary: bool,
    report: &mut Report,
) -> Result<Verdict> {
    let audited = ImageFile::read(path)?;
    let plan = build.plan_for_image(project, Dialect::of(audited.image.cells()))?;
    let until = build.until.unwrap_or(Stage::Stage1);
    let seed = (until > Stage::Stage0).then(|| project.own_image()).transpose()?;
    let (seed, tools) = (seed.as_ref(), &project.pristine);
    let pipeline =
        Pipeline { seed, tools, carrier: tools, until, ..build.pipeline(project, &plan) };
    let run = report.build(&pipeline, "our own image", Rows::Shown)?;
    let (name, built) = (&audited.name, &run.witness().image);
    let mut verdict = Verdict::Equal;
    if audited.image != *built {
        let heading = format!("{name} differs from what its sources give");
        verdict = explanation::against_stage0(report, &heading, &run, built, &audited.image)?;
    } else if run.failure.is_some() || run.difference.is_some() {
        report.say(&format!("{name} matches stage0, bit for bit\n"))?;
    }
    if explanation::trouble(report, &run, verdict)? {
        verdict = Verdict::Different;
    } else if verdict == Verdict::Equal {
        report.verdict(verdict, &format!("{name} matches its sources, bit for bit"))?;
    }
    variations::check(vary, &pipeline, &run, verdict, report)
}
