//! The project's own programs, each ready to be checked.

use std::fs;
use std::path::{Path, PathBuf};

use retro_bootstrap::stages::tool::Tool;
use retro_selfhost::check::{self, Checked, Request, show};
use retro_selfhost::embedded::TREE;
use retro_source::Dialect;

/// No test needs what the top-level code of these programs works out.
const FUEL: u64 = 1;

/// A request for one text, which is not on the disk.
pub fn request(dialect: &str, name: impl Into<PathBuf>, text: impl Into<Vec<u8>>) -> Request {
    let name = name.into();
    let request = Request::new(Dialect::named(dialect).unwrap(), vec![name.clone()]);
    Request { unsaved: [(name, text.into())].into(), fuel: FUEL, ..request }
}

/// Checks some code, which needs no fences.
pub fn check_code(dialect: &str, code: &str) -> Checked {
    let has_fences = Dialect::named(dialect).unwrap().has_fences;
    let text = if has_fences { format!("~~~\n{code}\n~~~\n") } else { code.into() };
    check::check(&request(dialect, "code", text)).unwrap()
}

/// The findings as the command shows them.
pub fn shown(checked: &Checked) -> String {
    checked.findings.iter().map(|it| show::finding(checked, it, false) + "\n").collect()
}

fn dialect_of(path: &Path) -> &'static str {
    let is_in = |folder: &str| path.components().any(|it| it.as_os_str() == folder);
    match path.extension() {
        Some(extension) if extension == "forth" => "9.2",
        _ if is_in("2026") => "2026",
        _ => "2019",
    }
}

pub fn examples() -> Vec<Request> {
    let files = TREE.files_in("retro-src").unwrap().into_iter();
    let examples = files.filter(|path| path.components().any(|it| it.as_os_str() == "examples"));
    examples.map(|it| request(dialect_of(&it), &it, TREE.read(&it).unwrap().bytes)).collect()
}

/// Each tool, with its parts joined.
pub fn tools() -> Vec<Request> {
    let joined = |tool: Tool| request("2019", tool.file_name(), tool.script(&TREE).unwrap().text());
    Tool::ALL.map(joined).into()
}

/// The benchmark's programs and applications, but for the templates of its larger inputs. A package
/// has none.
pub fn benchmark() -> Vec<Request> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("xtask/bench");
    let folders = ["programs", "applications/tuned", "applications/held-out"];
    let entries = folders.iter().flat_map(|it| fs::read_dir(root.join(it))).flatten();
    let mut paths: Vec<_> = entries.map(|it| it.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == "retro" || it == "forth"));
    paths.sort();
    let program = |path: PathBuf| {
        let text = fs::read_to_string(&path).unwrap();
        let text = if text.contains("'ROUNDS") { text } else { text.replace("ROUNDS", "#1") };
        let name = path.strip_prefix(&root).unwrap();
        (!text.contains("THIS")).then(|| request(dialect_of(name), name, text))
    };
    paths.into_iter().filter_map(program).collect()
}
