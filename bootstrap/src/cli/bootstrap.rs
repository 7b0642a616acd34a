//! `bootstrap`: builds the stages, compares them and writes them out.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::Verdict;
use super::project::{Build, Project};
use super::report::Report;
use crate::image::file::ImageFile;
use crate::records::output;
use crate::records::output::Last;
use crate::records::release;
use crate::records::results;
use crate::stages::pipeline::{Pipeline, Stage};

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
    /// Write the results in this folder [default: stages]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

/// Stages that differ are written too, since they are the evidence. A run that could not finish
/// writes nothing.
pub fn run(project: &Project, options: &Options) -> Result<Verdict> {
    Report::of(options.build.json, |report| {
        let (seed, seed_name) = match (&options.seed, &options.from_release) {
            (Some(path), _) => (Some(ImageFile::read(path)?), "the seed".into()),
            (_, Some(version)) => {
                let image = release::image(&[&project.sources, &project.pristine], version)?;
                (Some(image), format!("release {version}"))
            }
            _ => (None, Stage::Stage0.to_string()),
        };
        let plan = options.build.plan(project)?;
        let until = options.build.until.unwrap_or(Stage::Stage2);
        let pipeline = Pipeline { seed: seed.as_ref(), until, ..project.pipeline(&plan) };
        let run = pipeline.run(|built| report.stage(built, &seed_name))?.conclusive()?;
        if run.failure.is_none() {
            let out = options.out.clone().unwrap_or_else(|| project.root.join("stages"));
            output::write_set(&out, &results::of_stages(&pipeline, &run)?, Last::Withdrawn)?;
        }
        if report.disagreement(&run)? {
            if seed.is_some() {
                report
                    .say(&format!("\nstage0 never ran on {seed_name}, so suspect that first\n"))?;
            }
            return Ok(Verdict::Different);
        }
        report.verdict(
            Verdict::Equal,
            match until {
                Stage::Stage0 => "stage0 is built; there is no other stage to compare it with",
                Stage::Stage1 => "stage0 and stage1 are identical",
                Stage::Stage2 => "fixed point: all three stages are identical",
            },
        )
    })
}
