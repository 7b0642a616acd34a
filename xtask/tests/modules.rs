//! The shape of the code: no modules import each other, and `bootstrap`'s folders are layers.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use retro_bootstrap::files::tree::Tree;
use syn::UseTree;
use syn::visit::{self, Visit};

/// The folder of each crate's sources.
const CRATES: [&str; 10] = [
    "host-vm/src",
    "source/src",
    "engine/src",
    "analysis/src",
    "runtime/src",
    "bootstrap/src",
    "src",
    "xtask/src",
    "xtask/bench/src",
    "xtask/dist/src",
];
/// The folders of `bootstrap/src`. Each may use only those before it.
const LAYERS: [&str; 4] = ["files", "stages", "records", "cli"];

/// A path such as `stages::tool`, as its parts. A crate's root has none.
type Name = Vec<String>;
/// For each file of a crate, every path that it mentions, in full.
type Mentions = BTreeMap<Name, BTreeSet<Name>>;

/// Collects the paths in one file.
#[derive(Default)]
struct Paths {
    /// The module that is being read, which may be one inside the file.
    module: Name,
    found: BTreeSet<Name>,
}

impl Paths {
    /// Notes a path as seen from the crate's root.
    fn add(&mut self, path: Name) {
        let mut full = self.module.clone();
        for part in path {
            match &*part {
                "crate" => full.clear(),
                "super" => _ = full.pop(),
                "self" => {}
                _ => full.push(part),
            }
        }
        self.found.insert(full);
    }

    fn add_use(&mut self, prefix: &[String], tree: &UseTree) {
        let joined = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        match tree {
            UseTree::Path(path) => self.add_use(&joined(&path.ident), &path.tree),
            UseTree::Name(name) => self.add(joined(&name.ident)),
            UseTree::Rename(rename) => self.add(joined(&rename.ident)),
            UseTree::Glob(_) => self.add(prefix.to_vec()),
            UseTree::Group(group) => group.items.iter().for_each(|it| self.add_use(prefix, it)),
        }
    }
}

impl Visit<'_> for Paths {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_use(&[], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        // A lone name is a variable or a type, or the `super` of `pub(super)`.
        if path.segments.len() > 1 {
            self.add(path.segments.iter().map(|it| it.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        self.module.push(item.ident.to_string());
        visit::visit_item_mod(self, item);
        self.module.pop();
    }
}

fn mentions(files: impl IntoIterator<Item = (impl AsRef<Path>, impl AsRef<str>)>) -> Mentions {
    let read = |file: &Path, text: &str| {
        let stem = file.with_extension("");
        let mut module: Name = stem.iter().map(|it| it.to_string_lossy().into()).collect();
        module.pop_if(|last| ["lib", "main", "mod"].contains(&last.as_str()));
        let mut paths = Paths { module, ..Paths::default() };
        paths.visit_file(&syn::parse_file(text).unwrap());
        (paths.module, paths.found)
    };
    files.into_iter().map(|(file, text)| read(file.as_ref(), text.as_ref())).collect()
}

fn mentions_in(folder: &str) -> Mentions {
    let tree = Tree::Folder(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder));
    let mut files = tree.files_in("").unwrap();
    files.retain(|file| file.extension().is_some_and(|it| it == "rs") && !file.starts_with("bin"));
    assert!(!files.is_empty(), "{folder} holds no Rust");
    let text = |file| String::from_utf8(tree.read(file).unwrap().bytes).unwrap();
    mentions(files.iter().map(|file| (file, text(file))))
}

/// The other files that a file uses. A path leads to the file whose name is its longest start.
fn imports<'a>(all: &'a Mentions, file: &Name) -> BTreeSet<&'a Name> {
    let owner =
        |path: &Name| all.keys().filter(|it| path.starts_with(it)).max_by_key(|it| it.len());
    all[file].iter().filter_map(owner).filter(|&it| it != file).collect()
}

/// The files that can reach themselves through their imports.
fn in_circles(all: &Mentions) -> Vec<String> {
    let graph: BTreeMap<_, _> = all.keys().map(|file| (file, imports(all, file))).collect();
    let reaches_itself = |file: &&Name| {
        let (mut seen, mut waiting) = (BTreeSet::new(), vec![*file]);
        while let Some(next) = waiting.pop() {
            waiting.extend(graph[next].iter().filter(|&&it| seen.insert(it)));
        }
        seen.contains(file)
    };
    all.keys().filter(reaches_itself).map(|file| format!("crate::{}", file.join("::"))).collect()
}

/// Each use of a later layer, and of clap outside the last one.
fn breaches(all: &Mentions) -> Vec<String> {
    let layer =
        |file: &Name| LAYERS.iter().position(|it| file.first().is_some_and(|top| top == it));
    let mut found = Vec::new();
    for (file, paths) in all.iter().filter(|(file, _)| !file.is_empty()) {
        let name = file.join("::");
        if layer(file).is_none() {
            found.push(format!("{name} is in no layer"));
        }
        let later = imports(all, file).into_iter().filter(|it| layer(it) > layer(file));
        found.extend(later.map(|it| format!("{name} uses {}", it.join("::"))));
        if file[0] != "cli" && paths.iter().flatten().any(|part| part == "clap") {
            found.push(format!("{name} uses clap"));
        }
    }
    found
}

#[test]
fn no_modules_import_each_other() {
    let circles = CRATES.map(|folder| (folder, in_circles(&mentions_in(folder))));
    let circles: Vec<_> = circles.iter().filter(|(_, files)| !files.is_empty()).collect();
    assert!(circles.is_empty(), "these modules lie on a circle of imports: {circles:#?}");
}

#[test]
fn each_folder_of_bootstrap_uses_only_those_before_it() {
    assert_eq!(breaches(&mentions_in("bootstrap/src")), [""; 0]);
}

/// Invariant: the runtime reaches the process only through the world that it is given.
#[test]
fn the_runtime_mentions_no_stream_signal_or_exit_of_the_process() {
    let forbidden =
        ["stdin", "stdout", "stderr", "exit", "abort", "clap", "nix", "rustyline", "signal_hook"];
    for folder in ["source/src", "runtime/src"] {
        let all = mentions_in(folder);
        let mut paths = all.values().flatten();
        assert_eq!(paths.find(|path| path.iter().any(|part| forbidden.contains(&&**part))), None);
    }
}

#[test]
fn a_circle_is_found_however_its_imports_are_written() {
    let with = |last| {
        let first = "use crate::b::{self, c::Thing};";
        let files = [("lib.rs", ""), ("a.rs", first), ("b/mod.rs", "mod c;"), ("b/c.rs", last)];
        in_circles(&mentions(files))
    };
    for last in
        ["use crate::a::A;", "fn f() { super::super::a::g() }", "mod x { use crate::a::*; }"]
    {
        assert_eq!(with(last), ["crate::a", "crate::b::c"], "{last}");
    }
    assert_eq!(with("pub(super) fn f(a: u8) {} mod tests { use super::*; }"), [""; 0]);
}

#[test]
fn a_breach_of_the_layers_is_found() {
    let files = [("files/a.rs", "use clap::Args; use crate::cli::b::B;"), ("cli/b.rs", "")];
    assert_eq!(breaches(&mentions(files)), ["files::a uses cli::b", "files::a uses clap"]);
}
