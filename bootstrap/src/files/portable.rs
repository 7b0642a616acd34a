//! Names for the sources of a plan that are the same on every machine.

use std::path::{Component, Path, PathBuf};

use retro_source::Source;
use retro_source::plan::Plan;

/// The same plan under names that do not depend on where it lies, or on where the command was
/// given: each is relative to the deepest folder that holds the plan file and the sources.
pub fn portable(plan: &Plan) -> Plan {
    let names = || plan.file.iter().chain(plan.sources().map(|source| &source.name));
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
    let [kernel, extend] = [&plan.kernel, &plan.extend].map(|it| it.iter().map(rename));
    Plan { dialect: plan.dialect, kernel: kernel.collect(), extend: extend.collect(), file: None }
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
