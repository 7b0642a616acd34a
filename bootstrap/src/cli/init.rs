//! `init`: writes out the sources, with a plan, ready to change.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;
use retro_source::Dialect;
use retro_source::plan::{NEEDS, Plan};

use super::project::Project;
use super::verdict::Verdict;
use super::{arguments, streams};
use crate::files::tree::{SOURCES_FOLDER, Tree};
use crate::records::golden::Golden;
use crate::records::output::{self, LastFile};
use crate::records::release::RELEASES_FOLDER;
use crate::stages::tool::TOOLS_FOLDER;

/// The flags of `init`.
#[derive(Debug, Args)]
pub struct Options {
    /// The folder to write in; it is made if need be
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Write only this dialect's plan and sources, with the tools [default: every dialect's]
    #[arg(long, value_parser = arguments::dialect())]
    dialect: Option<&'static Dialect>,
}

pub fn run(project: &Project, Options { folder, dialect }: &Options) -> Result<Verdict> {
    let mut files = Vec::new();
    for path in paths(&project.pristine, *dialect)? {
        let target = folder.join(&path);
        let is_free = target.symlink_metadata().is_err();
        ensure!(is_free, "{}: the file is already there, and init replaces none", target.display());
        let source = project.pristine.read(path)?;
        files.push((source.name, Some(source.bytes)));
    }
    output::write_set(folder, &files, LastFile::Withdrawn)?;
    let (count, folder) = (files.len(), folder.display());
    streams::print(format!(
        "wrote {count} files; in {folder}, build with: retro-image bootstrap\n"
    ))?;
    Ok(Verdict::Equal)
}

/// The files of a copy. With the golden ones, `verify` tells what an edit has changed. The plans
/// come last, so a folder that has one has all the rest.
fn paths(tree: &Tree, only: Option<&'static Dialect>) -> Result<Vec<PathBuf>> {
    let dialects = if only.is_some() { only.as_slice() } else { Dialect::ALL };
    let mut paths = BTreeSet::new();
    for folder in [if only.is_some() { TOOLS_FOLDER } else { SOURCES_FOLDER }, RELEASES_FOLDER] {
        if tree.has_folder(folder) {
            paths.extend(tree.files_in(folder)?);
        }
    }
    for dialect in dialects {
        for source in Plan::of_dialect(tree, dialect)?.sources() {
            let needs = Path::new(&source.name).with_file_name(NEEDS);
            paths.extend(tree.has_file(&needs).then_some(needs));
            paths.insert(source.name.clone().into());
        }
        paths.extend(Golden::files(dialect).map(PathBuf::from));
    }
    let plans = dialects.iter().rev().map(|dialect| dialect.plan_file().into());
    Ok(paths.into_iter().chain(plans).collect())
}
