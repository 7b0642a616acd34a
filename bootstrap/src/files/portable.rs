//! Names for the sources of a plan that are the same on every machine.

use std::path::{self, Component, Path, PathBuf};

use retro_source::plan::Plan;

/// Names for the files of a build that do not depend on where it lies, or on where the command was
/// given: each is relative to the deepest folder that holds the plan file and all of them.
pub fn portable_names(plan: &Plan, files: &[String]) -> Vec<String> {
    let names = || plan.file.iter().chain(files);
    // An absolute path among relative ones leads out of the project, and keeps only its end.
    let all_absolute = names().all(|name| Path::new(name).is_absolute());
    let is_inside = |name: &String| all_absolute || Path::new(name).is_relative();
    let mut paths = names().filter(|name| is_inside(name)).map(resolve);
    let first = paths.next().unwrap_or_default().with_file_name("");
    let root = paths.fold(first, |root, path| {
        root.ancestors().find(|it| path.starts_with(it)).unwrap_or(&root).to_owned()
    });
    let rename = |name: &String| {
        let path = resolve(name);
        let below = path.strip_prefix(&root).ok().filter(|_| is_inside(name));
        let short = below.map(Path::as_os_str).or(path.file_name()).unwrap_or_default();
        short.to_string_lossy().into_owned()
    };
    files.iter().map(rename).collect()
}

/// The absolute path that a name spells, without `..`.
pub fn resolve(name: impl AsRef<Path>) -> PathBuf {
    let name = Path::new(".").join(name);
    let mut resolved = PathBuf::new();
    for part in path::absolute(&name).unwrap_or(name).components() {
        match part {
            Component::ParentDir => _ = resolved.pop(),
            _ => resolved.push(part),
        }
    }
    resolved
}
