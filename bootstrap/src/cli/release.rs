//! `release`: freezes the verified image of every dialect.

use anyhow::{Context, Result};
use clap::Args;

use super::project::Project;
use super::report::Rows;
use super::verdict::Verdict;
use super::{golden, show, streams};
use crate::records::results::{self, Files};
use crate::records::{output, release};
use crate::stages::pipeline::Pipeline;
use retro_source::Dialect;

/// The arguments of `release`.
#[derive(Debug, Args)]
pub struct Options {
    /// The name of the release, such as 0.2.0
    #[arg(id = "name", value_name = "VERSION")]
    version: String,
    /// Build each image with this earlier release as its seed
    #[arg(long, value_name = "VERSION")]
    from_release: Option<String>,
}

/// Writes the release's folder, which appears whole or not at all.
pub fn run(project: &Project, Options { version, from_release }: &Options) -> Result<Verdict> {
    let folder = release::vacant_folder(&project.root, version)?;
    let Some(files) = verified_files(project, from_release.as_deref())? else {
        return Ok(Verdict::Different);
    };
    output::write_folder(&project.root.join(&folder), &files)
        .with_context(|| format!("{folder}: cannot write"))?;
    show::verdict(Verdict::Equal, &format!("released in {folder}/"))
}

/// Rebuilds, and gives each dialect's image with its map, provenance and hashes, provided that each
/// is a fixed point and the golden one. Otherwise the difference has been shown.
pub fn verified_files(project: &Project, from_release: Option<&str>) -> Result<Option<Files>> {
    let mut files = Files::new();
    for &dialect in Dialect::ALL {
        let plan = project.plan(dialect)?;
        let seed = from_release.map(|version| project.seed(version, dialect)).transpose()?;
        let pipeline = Pipeline { seed: seed.as_ref(), ..project.pipeline(&plan) };
        streams::print(format!("dialect {dialect}:\n"))?;
        let Some(run) = golden::verified(project, &pipeline, Rows::Shown)? else {
            streams::report("nothing is written: `cargo xtask verify --all` must pass first");
            return Ok(None);
        };
        let made = results::of_release(&pipeline, &run)?.into_iter();
        files.extend(made.map(|(name, bytes)| (format!("{}{name}", dialect.folder), bytes)));
    }
    Ok(Some(files))
}
