//! `verify`: rebuilds, and compares with an image or with `golden/`. It writes nothing.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;

use super::project::{Build, Project};
use super::report::Report;
use super::{Verdict, golden, variations};
use crate::image::file::ImageFile;
use crate::stages::pipeline::{Pipeline, Stage};

/// The flags of `verify`.
#[derive(Debug, Args)]
pub struct Options {
    /// Audit this image against the sources, instead of golden/
    image: Option<PathBuf>,
    #[command(flatten)]
    build: Build,
    /// Also rebuild under another folder, memory size, locale, time zone, umask, file order, thread
    /// count and line ends
    #[arg(long)]
    vary: bool,
}

pub fn run(project: &Project, options: &Options) -> Result<Verdict> {
    Report::of(options.build.json, |report| match &options.image {
        Some(path) => audit(project, path, options, report),
        None => against_golden(project, options, report),
    })
}

fn against_golden(project: &Project, options: &Options, report: &mut Report) -> Result<Verdict> {
    let golden = golden::Golden::read(project)?;
    let plan = options.build.plan(project)?;
    let until = options.build.until.unwrap_or(Stage::Stage2);
    let pipeline = Pipeline { until, ..project.pipeline(&plan) };
    let run = pipeline.run(|built| {
        report.record(built, "stage0");
        Ok(())
    })?;
    let mut verdict = golden.compare(&run, report)?;
    if report.trouble(&run, verdict)? {
        verdict = Verdict::Different;
    } else if verdict == Verdict::Equal {
        report.verdict(verdict, "the image matches golden/")?;
    } else if run.failure.is_none() {
        report.say(&format!("\n{}\n", golden::ACCEPT))?;
    }
    variations::check(options.vary, &pipeline, &run, verdict, report)
}

/// An image from before 2019 lacks words that the tools use, and one under audit is not to be
/// trusted with its own rebuilding. So stage1 is our tools on our image.
fn audit(
    project: &Project,
    path: &Path,
    options: &Options,
    report: &mut Report,
) -> Result<Verdict> {
    let audited = ImageFile::read(path)?;
    let plan = options.build.plan(project)?;
    let until = options.build.until.unwrap_or(Stage::Stage1);
    let seed = (until > Stage::Stage0).then(|| project.own_image()).transpose()?;
    let (seed, tools) = (seed.as_ref(), &project.pristine);
    let pipeline = Pipeline { seed, tools, until, ..project.pipeline(&plan) };
    let run = pipeline.run(|built| report.stage(built, "our own image"))?;
    let (name, built) = (&audited.name, &run.witness().image);
    let mut verdict = Verdict::Equal;
    if audited.image != *built {
        let heading = format!("{name} differs from what its sources give");
        verdict = report.against_stage0(&heading, &run, built, &audited.image)?;
    } else if run.failure.is_some() || run.difference.is_some() {
        report.say(&format!("{name} matches stage0, bit for bit\n"))?;
    }
    if report.trouble(&run, verdict)? {
        verdict = Verdict::Different;
    } else if verdict == Verdict::Equal {
        report.verdict(verdict, &format!("{name} matches its sources, bit for bit"))?;
    }
    variations::check(options.vary, &pipeline, &run, verdict, report)
}
