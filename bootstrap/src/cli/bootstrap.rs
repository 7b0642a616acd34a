//! `bootstrap`: builds the stages, compares them and writes them out.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::project::{Build, Project};
use super::{Verdict, show};
use crate::image_file::ImageFile;
use crate::output;

/// The flags of `bootstrap`.
#[derive(Debug, Args)]
pub struct Options {
    #[command(flatten)]
    build: Build,
    /// Run stage1's tools on this RETRO 12 image, instead of stage0's
    #[arg(long, value_name = "IMAGE")]
    seed: Option<PathBuf>,
    /// Write the results in this folder [default: stages]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

/// Stages that differ are written too, since they are the evidence. A run that could not finish
/// writes nothing.
pub fn run(project: &Project, options: &Options) -> Result<Verdict> {
    let seed = options.seed.as_deref().map(ImageFile::read).transpose()?;
    let run =
        options.build.run(project, seed.as_ref(), |built| show::stage(built, seed.is_some()))?;
    if run.aftermath.is_none() {
        let out = options.out.clone().unwrap_or_else(|| project.root.join("stages"));
        output::write_set(&out, &run.files())?;
    }
    if show::difference(&run)? {
        return Ok(Verdict::Different);
    }
    show::verdict(
        Verdict::Equal,
        match run.stages.len() {
            1 => "stage0 is built; there is no other stage to compare it with",
            2 => "stage0 and stage1 are identical",
            _ => "fixed point: all three stages are identical",
        },
    )
}
