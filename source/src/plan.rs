//! A plan: the sources of an image, in the order in which they are used.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use nga_host::Cell;
use serde::Deserialize;
use toml::Spanned;

use crate::diagnostic::{Diagnostic, file_name, impostor, quote};
use crate::dialect::Dialect;
use crate::file::{BYTE_ORDER_MARK, Source};

type Result<T, E = Diagnostic> = std::result::Result<T, E>;

/// In a folder, this file lists the sources that must come before the folder's own, one a line.
pub const NEEDS: &str = "needs.txt";

/// Where the files of a plan come from.
pub trait Files {
    /// Reads one file.
    fn read(&self, path: &Path) -> Result<Source>;
    /// The files in and below a folder, in name order, or nothing if `path` is no folder.
    fn list(&self, path: &Path) -> Result<Option<Vec<PathBuf>>>;
    /// Where a path lies, as seen from the current folder.
    fn locate(&self, path: &Path) -> PathBuf {
        path.into()
    }
}

/// Everything that an image is a function of.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    /// The language of the image.
    pub dialect: &'static Dialect,
    /// Muri files, assembled as one text.
    pub kernel: Vec<Source>,
    /// Files in the dialect, fed to the kernel in turn.
    pub extend: Vec<Source>,
    /// The script that makes the image of the extended kernel, if that is not the image already.
    pub finish: Option<Finish>,
    /// The name of the plan file, if there is one.
    pub file: Option<String>,
    /// The folder that it names for its golden files and releases.
    pub golden: Option<PathBuf>,
}

/// A finishing script, which runs on the extended image and saves the final one.
#[derive(Clone, Debug, PartialEq)]
pub struct Finish {
    /// Its working folder, as the plan's sources are named.
    pub folder: PathBuf,
    /// That folder, as seen from the current one.
    pub folder_on_disk: PathBuf,
    /// Its path within that folder.
    pub script: String,
    /// The type of the device in each slot, if they are not to be the dialect's.
    pub devices: Option<Vec<Cell>>,
    /// How many bundles it may run, if not the usual number.
    pub fuel: Option<u64>,
    /// The line at which the plan describes it.
    pub line: usize,
}

/// What a plan file says of itself.
#[derive(Debug, Default)]
pub struct Outline {
    /// The dialect that it names.
    pub dialect: Option<&'static Dialect>,
    /// The golden folder that it names.
    pub golden: Option<PathBuf>,
}

impl Outline {
    /// Reads a plan file, but none of its sources.
    pub fn read(tree: &dyn Files, path: &Path) -> Result<Self> {
        let source = tree.read(path)?;
        parse(&source)?.outline(&source, path, None)
    }
}

/// What a plan file may hold.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PlanKeys {
    dialect: Option<Spanned<String>>,
    kernel: Vec<Spanned<String>>,
    #[serde(default)]
    extend: Vec<Spanned<String>>,
    golden: Option<Spanned<String>>,
    finish: Option<Spanned<FinishKeys>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FinishKeys {
    folder: Option<Spanned<String>>,
    script: String,
    devices: Option<Vec<Cell>>,
    fuel: Option<u64>,
}

impl PlanKeys {
    fn outline(&self, source: &Source, path: &Path, wanted: Option<&Dialect>) -> Result<Outline> {
        let dialect = self.dialect.as_ref().map(|name| {
            named_dialect(name.get_ref(), wanted)
                .map_err(|cause| fault(source, name.span().start, cause))
        });
        let golden = self.golden.as_ref().map(|folder| folder_named(source, path, folder));
        Ok(Outline { dialect: dialect.transpose()?, golden: golden.transpose()? })
    }

    fn finish(self, tree: &dyn Files, source: &Source, path: &Path) -> Result<Option<Finish>> {
        let Some(keys) = self.finish else { return Ok(None) };
        let line = line_at(source, keys.span().start);
        let FinishKeys { folder, script, devices, fuel } = keys.into_inner();
        let folder = match folder {
            Some(folder) => folder_named(source, path, &folder)?,
            None => path.with_file_name(""),
        };
        let folder_on_disk = tree.locate(&folder);
        Ok(Some(Finish { folder, folder_on_disk, script, devices, fuel, line }))
    }
}

/// A folder, relative to the plan. It need not be there yet, so a slip in its name is caught here.
fn folder_named(source: &Source, plan: &Path, entry: &Spanned<String>) -> Result<PathBuf> {
    let name = entry.get_ref();
    let is_odd = |c: char| c == '\\' || c.is_control();
    if name.trim().is_empty() || name.contains(is_odd) || impostor(name.as_bytes()).is_some() {
        let cause = format!("{} is no name for a folder", quote(name.as_bytes()));
        return Err(fault(source, entry.span().start, cause));
    }
    Ok(plan.with_file_name("").join(name))
}

impl Plan {
    /// Reads the plan that a tree keeps for a dialect.
    pub fn of_dialect(tree: &dyn Files, dialect: &'static Dialect) -> Result<Self> {
        Self::read_as(tree, dialect.plan_file().as_ref(), Some(dialect))
    }

    /// Reads a plan file, and the sources that it names relative to itself.
    pub fn read(tree: &dyn Files, path: impl AsRef<Path>) -> Result<Self> {
        Self::read_as(tree, path.as_ref(), None)
    }

    /// As [`Self::read`]. If a dialect is `wanted`, the plan must name that one or none.
    pub fn read_as(
        tree: &dyn Files,
        path: &Path,
        wanted: Option<&'static Dialect>,
    ) -> Result<Self> {
        let source = tree.read(path)?;
        let plan = parse(&source)?;
        let Outline { dialect, golden } = plan.outline(&source, path, wanted)?;
        let dialect = dialect.or(wanted).unwrap_or(Dialect::DEFAULT);
        let read = |entries: &[Spanned<String>], extension| -> Result<Vec<Source>> {
            let mut sources = Vec::new();
            for entry in entries {
                let beside = path.with_file_name("").join(entry.get_ref());
                add(tree, &beside, extension, &mut sources)
                    .map_err(|it| fault(&source, entry.span().start, it))?;
            }
            Ok(sources)
        };
        let (kernel, extend) =
            (read(&plan.kernel, "muri")?, read(&plan.extend, dialect.extension)?);
        let finish = plan.finish(tree, &source, path)?;
        Ok(Self { dialect, kernel, extend, finish, file: Some(source.name), golden })
    }

    /// Reads the given files. A folder stands for its source files in name order.
    pub fn of_paths(
        tree: &dyn Files,
        dialect: &'static Dialect,
        kernel: &[PathBuf],
        extend: &[PathBuf],
    ) -> Result<Self> {
        let (kernel, extend) =
            (gather(tree, kernel, "muri")?, gather(tree, extend, dialect.extension)?);
        Ok(Self { dialect, kernel, extend, finish: None, file: None, golden: None })
    }

    /// Every source, in order.
    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.kernel.iter().chain(&self.extend)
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

fn parse(source @ Source { name, bytes }: &Source) -> Result<PlanKeys, Diagnostic> {
    if bytes.contains(&0) {
        return Err(Diagnostic::new(name, "the plan is UTF-16 or binary; save it as UTF-8"));
    }
    let text = str::from_utf8(bytes).map_err(|error| {
        fault(source, error.valid_up_to(), "this is not UTF-8, as a plan must be")
    })?;
    let plan: PlanKeys = toml::from_str(text)
        .map_err(|error| fault(source, error.span().unwrap_or_default().start, error.message()))?;
    if plan.kernel.is_empty() {
        return Err(Diagnostic::new(name, "`kernel` names no source"));
    }
    Ok(plan)
}

/// An error at an offset in the plan file, with whatever in that line is the likely reason.
fn fault(
    source @ Source { name, bytes }: &Source,
    offset: usize,
    cause: impl Display,
) -> Diagnostic {
    let index = line_at(source, offset) - 1;
    let line = bytes.split(|&byte| byte == b'\n').nth(index).unwrap_or_default();
    let line = line.strip_prefix(BYTE_ORDER_MARK).filter(|_| index == 0).unwrap_or(line);
    let hint = match impostor(line) {
        _ if line.contains(&b'\\') => "; a plan's paths are written with /, not \\".into(),
        Some(character) => format!("; this line holds {character}"),
        None => String::new(),
    };
    Diagnostic::at(name, index + 1, format!("{cause:#}{hint}"))
}

fn line_at(source: &Source, offset: usize) -> usize {
    1 + source.bytes.iter().take(offset).filter(|&&byte| byte == b'\n').count()
}

fn gather(tree: &dyn Files, paths: &[PathBuf], extension: &str) -> Result<Vec<Source>> {
    let mut sources = Vec::new();
    paths.iter().try_for_each(|path| add(tree, path, extension, &mut sources))?;
    Ok(sources)
}

/// Adds the sources at `path`, after any that it needs and `sources` still lacks.
fn add(tree: &dyn Files, path: &Path, extension: &str, sources: &mut Vec<Source>) -> Result<()> {
    for need in needs(tree, path)? {
        let mut needed = sources_at(tree, &need, extension)?;
        needed.retain(|it| sources.iter().all(|source| source.bytes != it.bytes));
        sources.extend(needed);
    }
    sources.extend(sources_at(tree, path, extension)?);
    Ok(())
}

/// The paths that a folder's [`NEEDS`] file lists, relative to that folder. `#` starts a comment line.
fn needs(tree: &dyn Files, folder: &Path) -> Result<Vec<PathBuf>> {
    let files = tree.list(folder)?.unwrap_or_default();
    let Some(list) = files.iter().find(|file| file.ends_with(NEEDS)) else { return Ok(Vec::new()) };
    let text = String::from_utf8_lossy(&tree.read(list)?.bytes).into_owned();
    let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim);
    let paths = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
    Ok(paths.map(|path| list.with_file_name(path)).collect())
}

/// One file, or the source files of a folder.
fn sources_at(tree: &dyn Files, path: &Path, extension: &str) -> Result<Vec<Source>> {
    let Some(mut files) = tree.list(path)? else { return Ok(vec![tree.read(path)?]) };
    files.retain(|file| file.extension().is_some_and(|it| it == extension));
    if files.is_empty() {
        let cause = format!("the folder holds no .{extension} file");
        return Err(Diagnostic::new(file_name(path), cause));
    }
    files.iter().map(|file| tree.read(file)).collect()
}
