//! `init`: writes out the sources, with a plan, ready to change.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;

use super::Verdict;
use super::project::Project;
use super::streams;
use crate::records::output::{self, Last};
use crate::source::plan::PLAN_FILE;

/// What a copy holds beside its plan. With `golden/`, `verify` tells what an edit has changed.
const FOLDERS: [&str; 2] = ["retro-src", "golden"];

/// The flags of `init`.
#[derive(Debug, Args)]
pub struct Options {
    /// The folder to write in; it is made if need be
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

/// The plan is written last, so a folder that has one has all the rest.
pub fn run(project: &Project, Options { folder }: &Options) -> Result<Verdict> {
    let mut paths = Vec::new();
    for source in FOLDERS {
        paths.extend(project.pristine.files_in(source)?);
    }
    paths.push(Path::new(PLAN_FILE).into());
    let mut files = Vec::new();
    for path in paths {
        let target = folder.join(&path);
        let is_free = target.symlink_metadata().is_err();
        ensure!(is_free, "{}: the file is already there, and init replaces none", target.display());
        let source = project.pristine.read(path)?;
        files.push((source.name, Some(source.bytes)));
    }
    output::write_set(folder, &files, Last::Withdrawn)?;
    let (count, folder) = (files.len(), folder.display());
    streams::print(format!(
        "wrote {count} files; in {folder}, build with: retro-image bootstrap\n"
    ))?;
    Ok(Verdict::Equal)
}
