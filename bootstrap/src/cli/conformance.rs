//! `conformance`: writes the image that tests a port of the machine.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::project::Project;
use super::verdict::Verdict;
use crate::records::output;
use crate::stages::conformance;

/// The flags of `conformance`.
#[derive(Debug, Args)]
pub struct Options {
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn run(project: &Project, Options { output }: &Options) -> Result<Verdict> {
    output::write_file(output, &conformance::image(&project.pristine)?.to_bytes())?;
    Ok(Verdict::Equal)
}
