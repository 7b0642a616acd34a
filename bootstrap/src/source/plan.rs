//! A plan: the sources of an image, in the order in which they are used.

use std::fmt::Display;
use std::path::{Component, Path, PathBuf};

use anyhow::{Result, ensure};
use serde::Deserialize;
use toml::Spanned;

use crate::source::diagnostic::{Diagnostic, impostor};
use crate::source::dialect::Dialect;
use crate::source::file::{BYTE_ORDER_MARK, Source};
use crate::source::tree::Tree;

/// Everything that an image is a function of.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The language of the image.
    pub dialect: &'static Dialect,
    /// Muri files, assembled as one text.
    pub kernel: Vec<Source>,
    /// Files in the dialect, fed to the kernel in turn.
    pub extend: Vec<Source>,
    /// The name of the plan file, if there is one.
    file: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PlanFile {
    dialect: Option<Spanned<String>>,
    kernel: Vec<Spanned<String>>,
    #[serde(default)]
    extend: Vec<Spanned<String>>,
}

impl Plan {
    /// Reads the plan that a tree keeps for a dialect.
    pub fn of_dialect(tree: &Tree, dialect: &'static Dialect) -> Result<Self> {
        Self::read_as(tree, dialect.plan_file().as_ref(), Some(dialect))
    }

    /// Reads a plan file, and the sources that it names relative to itself.
    pub fn read(tree: &Tree, path: impl AsRef<Path>) -> Result<Self> {
        Self::read_as(tree, path.as_ref(), None)
    }

    /// As [`Self::read`]. If a dialect is `wanted`, the plan must name that one or none.
    pub fn read_as(tree: &Tree, path: &Path, wanted: Option<&'static Dialect>) -> Result<Self> {
        let source = tree.read(path)?;
        let PlanFile { dialect, kernel, extend } = parse(&source)?;
        let dialect = match dialect {
            Some(name) => named_dialect(name.get_ref(), wanted)
                .map_err(|cause| fault(&source, name.span().start, cause))?,
            None => wanted.unwrap_or(Dialect::DEFAULT),
        };
        let read = |entries: &[Spanned<String>], extension| -> Result<Vec<Source>> {
            let mut sources = Vec::new();
            for entry in entries {
                let beside = path.with_file_name("").join(entry.get_ref());
                let found = gather(tree, &[beside], extension);
                sources.extend(found.map_err(|it| fault(&source, entry.span().start, it))?);
            }
            Ok(sources)
        };
        let (kernel, extend) = (read(&kernel, "muri")?, read(&extend, dialect.extension)?);
        Ok(Self { dialect, kernel, extend, file: Some(source.name) })
    }

    /// Reads the given files. A folder stands for its source files in name order.
    pub fn of_paths(
        tree: &Tree,
        dialect: &'static Dialect,
        kernel: &[PathBuf],
        extend: &[PathBuf],
    ) -> Result<Self> {
        let (kernel, extend) =
            (gather(tree, kernel, "muri")?, gather(tree, extend, dialect.extension)?);
        Ok(Self { dialect, kernel, extend, file: None })
    }

    /// Every source, in order.
    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.kernel.iter().chain(&self.extend)
    }

    /// The same plan under names that do not depend on where it lies, or on where the command was
    /// given: each is relative to the deepest folder that holds the plan file and the sources.
    pub fn portable(&self) -> Self {
        let names = || self.file.iter().chain(self.sources().map(|source| &source.name));
        // An absolute path among relative ones leads out of the project, and keeps only its end.
        let all_absolute = names().all(|name| Path::new(name).is_absolute());
        let is_inside = |name: &String| all_absolute || Path::new(name).is_relative();
        let mut paths = names().filter(|name| is_inside(name)).map(|name| resolve(name));
        let first = paths.next().unwrap_or_default().with_file_name("");
        let root = paths.fold(first, |root, path| {
            root.ancestors().find(|it| path.starts_with(it)).unwrap_or(&root).to_owned()
        });
        let rename = |Source { name, bytes }: &Source| {
            let path = resolve(name);
            let below = path.strip_prefix(&root).ok().filter(|_| is_inside(name));
            let short = below.map(Path::as_os_str).or(path.file_name()).unwrap_or_default();
            Source::new(short.to_string_lossy(), bytes.clone())
        };
        let [kernel, extend] = [&self.kernel, &self.extend].map(|it| it.iter().map(rename));
        Self {
            dialect: self.dialect,
            kernel: kernel.collect(),
            extend: extend.collect(),
            file: None,
        }
    }
}

fn named_dialect(name: &str, wanted: Option<&Dialect>) -> Result<&'static Dialect, String> {
    let dialect = Dialect::named(name)?;
    match wanted {
        Some(wanted) if wanted != dialect => {
            Err(format!("this plan is for dialect {dialect}, not for {wanted}"))
        }
        _ => Ok(dialect),
    }
}

/// The absolute path that a name spells, without `..`.
fn resolve(name: &str) -> PathBuf {
    let mut resolved = PathBuf::new();
    for part in std::path::absolute(name).unwrap_or_else(|_| name.into()).components() {
        match part {
            Component::ParentDir => _ = resolved.pop(),
            _ => resolved.push(part),
        }
    }
    resolved
}

fn parse(source @ Source { name, bytes }: &Source) -> Result<PlanFile, Diagnostic> {
    if bytes.contains(&0) {
        return Err(Diagnostic::new(name, "the plan is UTF-16 or binary; save it as UTF-8"));
    }
    let text = str::from_utf8(bytes).map_err(|error| {
        fault(source, error.valid_up_to(), "this is not UTF-8, as a plan must be")
    })?;
    let plan: PlanFile = toml::from_str(text)
        .map_err(|error| fault(source, error.span().unwrap_or_default().start, error.message()))?;
    if plan.kernel.is_empty() {
        return Err(Diagnostic::new(name, "`kernel` names no source"));
    }
    Ok(plan)
}

/// An error at an offset in the plan file, with whatever in that line is the likely reason.
fn fault(Source { name, bytes }: &Source, offset: usize, cause: impl Display) -> Diagnostic {
    let index = bytes.iter().take(offset).filter(|&&byte| byte == b'\n').count();
    let line = bytes.split(|&byte| byte == b'\n').nth(index).unwrap_or_default();
    let line = line.strip_prefix(BYTE_ORDER_MARK).filter(|_| index == 0).unwrap_or(line);
    let hint = match impostor(line) {
        _ if line.contains(&b'\\') => "; a plan's paths are written with /, not \\".into(),
        Some(character) => format!("; this line holds {character}"),
        None => String::new(),
    };
    Diagnostic::at(name, index + 1, format!("{cause:#}{hint}"))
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
