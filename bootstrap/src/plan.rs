//! A plan: the sources of an image, in the order in which they are used.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde::Deserialize;

use crate::diagnostic::Diagnostic;
use crate::source::Source;
use crate::tree::Tree;

/// Where a tree keeps its plan.
pub const PLAN_FILE: &str = "stages/plan.toml";

/// Everything that an image is a function of.
#[derive(Clone, Debug)]
pub struct Plan {
    /// Muri files, assembled as one text.
    pub kernel: Vec<Source>,
    /// RETRO files, fed to the kernel in turn.
    pub extend: Vec<Source>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PlanFile {
    kernel: Vec<PathBuf>,
    #[serde(default)]
    extend: Vec<PathBuf>,
}

impl Plan {
    /// Reads a plan file, and the sources that it names relative to itself.
    pub fn read(tree: &Tree, path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let PlanFile { kernel, extend } = parse(&tree.read(path)?)?;
        let beside = |entries: Vec<PathBuf>| -> Vec<PathBuf> {
            entries.iter().map(|entry| path.with_file_name("").join(entry)).collect()
        };
        Self::of_paths(tree, &beside(kernel), &beside(extend))
    }

    /// Reads the given files. A folder stands for its `.muri` or `.retro` files in name order.
    pub fn of_paths(tree: &Tree, kernel: &[PathBuf], extend: &[PathBuf]) -> Result<Self> {
        Ok(Self { kernel: gather(tree, kernel, "muri")?, extend: gather(tree, extend, "retro")? })
    }
}

fn parse(Source { name, bytes }: &Source) -> Result<PlanFile, Diagnostic> {
    let line_at = |offset: usize| 1 + bytes.iter().take(offset).filter(|&&b| b == b'\n').count();
    if bytes.contains(&0) {
        return Err(Diagnostic::new(name, "the plan is UTF-16 or binary; save it as UTF-8"));
    }
    let text = str::from_utf8(bytes).map_err(|error| {
        Diagnostic::at(name, line_at(error.valid_up_to()), "this is not UTF-8, as a plan must be")
    })?;
    let plan: PlanFile = toml::from_str(text).map_err(|error| Diagnostic {
        line: error.span().map(|span| line_at(span.start)),
        ..Diagnostic::new(name, error.message())
    })?;
    if plan.kernel.is_empty() {
        return Err(Diagnostic::new(name, "`kernel` names no source"));
    }
    Ok(plan)
}

fn gather(tree: &Tree, paths: &[PathBuf], extension: &str) -> Result<Vec<Source>> {
    let mut files = Vec::new();
    for path in paths {
        if tree.has_folder(path) {
            let mut found = tree.files_in(path)?;
            found.retain(|file| file.extension().is_some_and(|it| it == extension));
            ensure!(!found.is_empty(), "{}: the folder holds no .{extension} file", path.display());
            files.extend(found);
        } else {
            files.push(path.clone());
        }
    }
    files.iter().map(|file| Ok(tree.read(file)?)).collect()
}
