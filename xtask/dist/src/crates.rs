//! What cargo knows of the workspace's crates and of their dependencies.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Deserialize;
use xtask::shell;

/// How the names of the files start in which a crate has its licence and its notices.
const NOTICE_FILES: [&str; 6] =
    ["LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "NOTICE", "UNLICENSE"];

/// The parts of `cargo metadata` that are used here.
#[derive(Deserialize)]
pub struct Crates {
    packages: Vec<Package>,
    resolve: Graph,
}

#[derive(Deserialize)]
struct Package {
    id: String,
    name: String,
    version: String,
    license: Option<String>,
    authors: Vec<String>,
    repository: Option<String>,
    manifest_path: PathBuf,
    /// Our own crates have none.
    source: Option<String>,
    /// The registries that it may go to, if not any.
    publish: Option<Vec<String>>,
    targets: Vec<Target>,
}

#[derive(Deserialize)]
struct Target {
    kind: Vec<String>,
}

#[derive(Deserialize)]
struct Graph {
    nodes: Vec<Node>,
}

#[derive(Deserialize)]
struct Node {
    id: String,
    deps: Vec<Dependency>,
}

#[derive(Deserialize)]
struct Dependency {
    pkg: String,
    dep_kinds: Vec<Use>,
}

#[derive(Deserialize)]
struct Use {
    /// `dev` or `build`, unless the dependency is linked in.
    kind: Option<String>,
}

impl Crates {
    /// The crates of the checkout at `root`, as they are built for this system.
    pub fn of(root: &Path) -> Result<Self> {
        let line = "metadata --quiet --locked --format-version 1 --filter-platform host-tuple";
        Ok(serde_json::from_str(&shell::output(&mut shell::cargo(root, line))?)?)
    }

    /// The names of our own crates that are published.
    pub fn published(&self) -> Vec<&str> {
        let ours = self.packages.iter().filter(|it| it.source.is_none() && it.publish.is_none());
        ours.map(|it| it.name.as_str()).collect()
    }

    /// The licence and the notices of each crate of other people that is linked into a package.
    pub fn notices(&self, package: &str) -> Result<String> {
        let mut text = format!("The commands of {package} hold code from these crates.\n");
        for linked in self.linked_into(package).values().filter(|it| it.source.is_some()) {
            text += &linked.notice()?;
        }
        Ok(text)
    }

    /// The crates that a package links, itself too, by name and version.
    fn linked_into(&self, package: &str) -> BTreeMap<(&str, &str), &Package> {
        let mut linked = BTreeMap::new();
        let mut waiting: Vec<_> = self.packages.iter().filter(|it| it.name == package).collect();
        while let Some(next) = waiting.pop() {
            if !next.is_macro() && linked.insert((&*next.name, &*next.version), next).is_none() {
                waiting.extend(self.packages.iter().filter(|it| self.links(next, it)));
            }
        }
        linked
    }

    fn links(&self, user: &Package, used: &Package) -> bool {
        let nodes = self.resolve.nodes.iter().filter(|node| node.id == user.id);
        let dependencies = nodes.flat_map(|node| &node.deps).filter(|it| it.pkg == used.id);
        dependencies.flat_map(|it| &it.dep_kinds).any(|it| it.kind.is_none())
    }
}

impl Package {
    /// A macro runs in the compiler, and is no part of the result.
    fn is_macro(&self) -> bool {
        self.targets.iter().flat_map(|it| &it.kind).any(|kind| kind == "proc-macro")
    }

    fn notice(&self) -> Result<String> {
        let Self { name, version, authors, .. } = self;
        let licence = self.license.as_ref().with_context(|| format!("{name} names no licence"))?;
        let mut text = format!("\n{}\n{name} {version}: {licence}\n", "=".repeat(80));
        if !authors.is_empty() {
            writeln!(text, "by {}", authors.join(", "))?;
        }
        // Some licences ask that users are told where the source is.
        if let Some(repository) = &self.repository {
            writeln!(text, "Its source is at {repository}")?;
        }
        let files = self.notice_files()?;
        if files.is_empty() {
            writeln!(text, "The crate has no copy of its licence: see https://spdx.org/licenses/")?;
        }
        for file in files {
            let title = file.file_name().unwrap_or_default().display();
            write!(text, "\n--- {title} ---\n\n{}", String::from_utf8_lossy(&fs::read(&file)?))?;
        }
        Ok(text)
    }

    fn notice_files(&self) -> Result<Vec<PathBuf>> {
        let mut files = Vec::new();
        for entry in fs::read_dir(self.manifest_path.with_file_name(""))? {
            let path = entry?.path();
            let name = path.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
            if path.is_file() && NOTICE_FILES.iter().any(|start| name.starts_with(start)) {
                files.push(path);
            }
        }
        files.sort();
        Ok(files)
    }
}
