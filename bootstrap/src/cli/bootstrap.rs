//! `bootstrap`: builds the stages, compares them and writes them out.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;

use super::build::BuildFlags;
use super::explanation;
use super::project::Project;
use super::report::{BuildReport, StageRows};
use super::subject::Subject;
use super::verdict::Verdict;
use crate::files::disk;
use crate::files::portable::resolve;
use crate::records::output::{self, LastFile};
use crate::records::results;
use crate::stages::pipeline::Pipeline;
use crate::stages::stage::Stage;

/// The flags of `bootstrap`.
#[derive(Debug, Args)]
pub struct Options {
    #[command(flatten)]
    build: BuildFlags,
    /// Run stage1's tools on this RETRO 12 image, instead of stage0's
    #[arg(long, value_name = "IMAGE")]
    seed: Option<PathBuf>,
    /// Run stage1's tools on the image of this release, once its hash is checked
    #[arg(long, value_name = "VERSION", conflicts_with = "seed")]
    from_release: Option<String>,
    /// Write the results in this folder [default: the dialect's, in stages/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

/// Builds the plans that the flags choose.
pub fn run(project: &Project, options: &Options) -> Result<Verdict> {
    let build = &options.build;
    let success = |each: &str| match build.until {
        Some(Stage::Stage0) => format!("stage0 is built {each}"),
        Some(Stage::Stage1) => format!("{each}, stage0 and stage1 are identical"),
        _ => format!("fixed point: {each}, all three stages are identical"),
    };
    build.selection.each(project, build.style, success, |subject, report| {
        bootstrap(project, options, subject, report)
    })
}

/// Stages that differ are written too, since they are the evidence. A run that could not finish
/// writes nothing.
fn bootstrap(
    project: &Project,
    options: &Options,
    subject: &Subject,
    report: &mut BuildReport,
) -> Result<Verdict> {
    let (plan, out) = (&subject.plan, options.folder(project, subject)?);
    let (seed, seed_name) = match (&options.seed, &options.from_release) {
        (Some(path), _) => (Some(disk::image(path)?), "the seed".into()),
        (_, Some(version)) => {
            let releases = &subject.golden.releases;
            let seed = releases.seed(version, plan.dialect)?;
            report.note(&format!("the seed is from {}\n", releases.describe(version)))?;
            (Some(seed), format!("release {version}"))
        }
        _ => (None, String::new()),
    };
    let pipeline =
        Pipeline { seed: seed.as_ref(), needs_map: true, ..options.build.pipeline(project, plan) };
    let run = report.build(&pipeline, &seed_name, StageRows::Shown)?.conclusive()?;
    if run.failure.is_none() {
        let files = results::of_stages(&pipeline, &run);
        for (name, _) in &files {
            output::refuse_to_overwrite(&out.join(name), subject.inputs(&run))?;
        }
        output::write_set(&out, &files, LastFile::Withdrawn)?;
    }
    if explanation::disagreement(report, &run)? {
        if seed.is_some() {
            report.say(&format!("\nstage0 never ran on {seed_name}, so suspect that first\n"))?;
        }
        return Ok(Verdict::Different);
    }
    let conclusion = match pipeline.until {
        Stage::Stage0 => "stage0 is built; there is no other stage to compare it with",
        Stage::Stage1 => "stage0 and stage1 are identical",
        Stage::Stage2 => "fixed point: all three stages are identical",
    };
    report.verdict(Verdict::Equal, conclusion)
}

impl Options {
    /// Where a plan's results go. With `--all`, `--out` is laid out as `stages/` is.
    fn folder(&self, project: &Project, subject: &Subject) -> Result<PathBuf> {
        let stages = self.out.clone().unwrap_or_else(|| project.root.join("stages"));
        let folder = match (self.build.selection.all, &self.out) {
            (true, _) => stages.join(project.folder_among_all(subject)),
            (false, None) => stages.join(subject.plan.dialect.folder),
            (false, Some(_)) => stages,
        };
        ensure!(
            subject.plan.golden.is_none()
                || subject.golden.on_disk().map(resolve) != Some(resolve(&folder)),
            "{} is the golden folder, which only bless may change; choose another with --out",
            subject.golden
        );
        Ok(folder)
    }
}
