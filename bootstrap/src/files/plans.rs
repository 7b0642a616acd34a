//! Finds the plans that a folder has.

use std::path::{Path, PathBuf};

use retro_source::Dialect;
use retro_source::plan::Outline;
use walkdir::WalkDir;

use super::tree::Tree;

/// Where plans are looked for, and how many folders deep.
const PLACES: [(&str, usize); 3] = [("", 1), ("stages", 3), ("plans", 3)];

/// A plan whose sources have not been read yet.
#[derive(Clone, Debug)]
pub struct PlanFile {
    /// Its path within its tree.
    pub path: PathBuf,
    /// The dialect that it names, or else that of its place.
    pub dialect: &'static Dialect,
    /// Whether it lies where a tree keeps a dialect's plan, and so needs no `--plan`.
    pub is_usual: bool,
    /// The golden folder that it names.
    pub golden: Option<PathBuf>,
    /// Whether it is sound enough to tell all that.
    pub is_readable: bool,
}

impl PlanFile {
    /// The plan that a dialect has in its usual place.
    pub fn usual(dialect: &'static Dialect) -> Self {
        let path = dialect.plan_file().into();
        Self { path, dialect, is_usual: true, golden: None, is_readable: true }
    }

    /// A faulty plan is a plan too. Its fault is told when it is used.
    fn at(tree: &Tree, path: PathBuf) -> Self {
        let place = Dialect::ALL.iter().copied().find(|it| path == Path::new(&it.plan_file()));
        let outline = Outline::read(tree, &path).ok();
        let is_readable = outline.is_some();
        let Outline { dialect: named, golden } = outline.unwrap_or_default();
        // `stages/plan.toml` may be of any dialect, since most trees have only one.
        let fixed = place.filter(|&it| it != Dialect::DEFAULT);
        let dialect = fixed.or(named).unwrap_or(Dialect::DEFAULT);
        Self { path, dialect, is_usual: place.is_some(), golden, is_readable }
    }
}

/// The plans of the folder `root`: the usual ones in the order of the dialects, and then the others.
pub fn in_folder(root: &Path) -> Vec<PlanFile> {
    let tree = Tree::Folder(root.into());
    let usual = Dialect::ALL.iter().map(|dialect| PathBuf::from(dialect.plan_file()));
    let mut paths: Vec<_> = usual.filter(|it| root.join(it).symlink_metadata().is_ok()).collect();
    for path in toml_files(&Path::new(".").join(root)) {
        if !paths.contains(&path) && is_plan(&tree, &path) {
            paths.push(path);
        }
    }
    paths.into_iter().map(|path| PlanFile::at(&tree, path)).collect()
}

/// The folder that has `plan` in a dialect's usual place, if there is one.
pub fn root_of(plan: &Path) -> Option<&Path> {
    let places = Dialect::ALL.iter().map(|dialect| PathBuf::from(dialect.plan_file()));
    let place = places.into_iter().find(|place| plan.ends_with(place))?;
    plan.ancestors().nth(place.components().count())
}

fn toml_files(root: &Path) -> impl Iterator<Item = PathBuf> {
    let walk = |(folder, depth)| WalkDir::new(root.join(folder)).max_depth(depth);
    let entries = PLACES.into_iter().flat_map(move |place| walk(place).sort_by_file_name());
    let shown = entries.flatten().filter(|it| !it.file_name().as_encoded_bytes().starts_with(b"."));
    let paths = shown.map(walkdir::DirEntry::into_path);
    let files = paths.filter(|it| it.extension().is_some_and(|it| it == "toml") && it.is_file());
    files.filter_map(move |path| Some(path.strip_prefix(root).ok()?.to_owned()))
}

/// Other programs keep TOML files too. A plan has the name of one, or sets `kernel` outside any table.
fn is_plan(tree: &Tree, path: &Path) -> bool {
    let Ok(source) = tree.read(path) else { return false };
    let text = String::from_utf8_lossy(source.text());
    let mut top_level = text.lines().map(str::trim).take_while(|line| !line.starts_with('['));
    let sets_kernel = |line: &str| line.split_once('=').is_some_and(|it| it.0.trim() == "kernel");
    path.ends_with("plan.toml") || top_level.any(sets_kernel)
}
