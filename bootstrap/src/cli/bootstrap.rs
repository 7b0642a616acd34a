//! `bootstrap`: builds the stages, compares them and writes them out.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::build::Build;
use super::explanation;
use super::project::Project;
use super::report::{Report, Rows};
use super::verdict::Verdict;
use crate::files::disk;
use crate::records::output::{self, Last};
use crate::records::results;
use crate::stages::pipeline::Pipeline;
use crate::stages::stage::Stage;
use retro_source::plan::Plan;

/// The flags of `bootstrap`.
#[derive(Debug, Args)]
pub struct Options {
    #[command(flatten)]
    build: Build,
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

/// Builds the dialects that the flags choose.
pub fn run(project: &Project, options: &Options) -> Result<Verdict> {
    let build = &options.build;
    let success = match build.until {
        Some(Stage::Stage0) => "stage0 is built in each dialect",
        Some(Stage::Stage1) => "in each dialect, stage0 and stage1 are identical",
        _ => "fixed point: in each dialect, all three stages are identical",
    };
    build.dialects.each(build.style, success, |dialect, report| {
        bootstrap(project, options, &build.plan(project, dialect)?, report)
    })
}

/// Stages that differ are written too, since they are the evidence. A run that could not finish
/// writes nothing.
fn bootstrap(
    project: &Project,
    options: &Options,
    plan: &Plan,
    report: &mut Report,
) -> Result<Verdict> {
    let (seed, seed_name) = match (&options.seed, &options.from_release) {
        (Some(path), _) => (Some(disk::image(path)?), "the seed".into()),
        (_, Some(version)) => {
            (Some(project.seed(version, plan.dialect)?), format!("release {version}"))
        }
        _ => (None, String::new()),
    };
    let pipeline = Pipeline { seed: seed.as_ref(), ..options.build.pipeline(project, plan) };
    let run = report.build(&pipeline, &seed_name, Rows::Shown)?.conclusive()?;
    if run.failure.is_none() {
        let (out, files) = (options.folder(project, plan), results::of_stages(&pipeline, &run)?);
        for (name, _) in &files {
            output::refuse_to_overwrite(&out.join(name), options.build.inputs(plan))?;
        }
        output::write_set(&out, &files, Last::Withdrawn)?;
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
    fn folder(&self, project: &Project, plan: &Plan) -> PathBuf {
        match &self.out {
            Some(out) if self.build.dialects.is_all() => out.join(plan.dialect.folder),
            Some(out) => out.clone(),
            None => project.root.join(plan.dialect.stages_folder()),
        }
    }
}
