//! What a command works on: a plan's sources, with its golden folder.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use retro_source::diagnostic::file_name;
use retro_source::plan::Plan;

use crate::records::golden::{Golden, GoldenFolder};
use crate::records::sums::SUMS_FILE;
use crate::stages::run::Run;

/// A plan that has been read, and what belongs to it.
#[derive(Debug)]
pub struct Subject {
    /// The sources.
    pub plan: Plan,
    /// What named them.
    pub named_by: NamedBy,
    /// Where their golden files and releases are.
    pub golden: GoldenFolder,
    /// The arguments that choose the same sources in another command.
    pub flags: Vec<String>,
}

/// What named the sources of a build.
#[derive(Debug, PartialEq, Eq)]
pub enum NamedBy {
    /// The plan at this path.
    File(PathBuf),
    /// `--kernel` and `--extend`.
    Flags,
    /// Nothing, in a folder that has no plan.
    BuiltIn,
}

impl Subject {
    /// What reports call the sources.
    pub fn name(&self) -> &str {
        match self.named_by {
            NamedBy::File(_) => self.plan.file.as_deref().unwrap_or_default(),
            NamedBy::Flags => "the sources on the command line",
            NamedBy::BuiltIn => "the built-in sources",
        }
    }

    /// Whether its plan is this file, under whatever name.
    pub fn is_read_from(&self, file: &Path) -> bool {
        let real = |path: &Path| fs::canonicalize(path).ok();
        matches!(&self.named_by, NamedBy::File(own) if real(own) == real(file))
    }

    /// The files that a run of it has read, which no result may replace.
    pub fn inputs<'a>(&'a self, run: &'a Run) -> Vec<&'a Path> {
        let of_finish = run.witness().finish_files.iter().map(|file| &file.source);
        let sources = self.plan.sources().chain(of_finish).map(|source| Path::new(&source.name));
        match &self.named_by {
            NamedBy::File(plan) => sources.chain([plan.as_path()]).collect(),
            NamedBy::Flags => sources.collect(),
            NamedBy::BuiltIn => Vec::new(),
        }
    }

    /// The command line that does a task for the same sources.
    pub fn advice(&self, command: &str, task: &str) -> String {
        let flags = self.flags.iter().map(|flag| format!(" {}", for_the_shell(flag)));
        format!("{command} {task}{}", flags.collect::<String>())
    }

    /// Reads the golden files. If there are none, the error tells how `command` makes them.
    pub fn read_golden(&self, command: &str) -> Result<Golden> {
        ensure!(
            self.golden.has_hashes(),
            "{}{SUMS_FILE}: no such file, so there are no golden files for {}\nmake it with: {}",
            self.golden,
            self.name(),
            self.advice(command, "bless")
        );
        self.golden.read()
    }

    /// Where its golden files can be written. The built-in ones cannot.
    pub fn golden_on_disk(&self, command: &str) -> Result<PathBuf> {
        let Some(folder) = self.golden.on_disk() else {
            bail!(
                "this folder has no plan, and the built-in golden files cannot change\n\
                 write stages/plan.toml, name a plan with --plan, or start from: {command} init ."
            );
        };
        Ok(folder)
    }
}

/// `--kernel a --kernel b`, for these paths.
pub fn repeated(flag: &str, paths: &[PathBuf]) -> Vec<String> {
    paths.iter().flat_map(|path| [flag.into(), file_name(path)]).collect()
}

fn for_the_shell(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "-_./+,:@".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
