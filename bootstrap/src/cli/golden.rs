//! `verify` and `bless`: the committed hashes, checked and accepted.

use std::fs;

use anyhow::{Context, Result, anyhow};

use super::project::{Build, Project};
use super::{Verdict, show};
use crate::output;
use crate::sums::Sums;

/// Where a tree keeps the hashes that its sources must give.
pub const GOLDEN_FILE: &str = "golden/SHA256SUMS";

/// Rebuilds, and compares every file of every stage with its golden hash.
pub fn verify(project: &Project, build: &Build) -> Result<Verdict> {
    let golden =
        read(project).map_err(|error| anyhow!("{error}\nmake it with: cargo xtask bless"))?;
    let run = build.run(project, None, |_| Ok(()))?;
    if show::difference(&run)? {
        return Ok(Verdict::Different);
    }
    let changes = changes(&golden, &run.sums());
    if changes.is_empty() {
        return show::verdict(Verdict::Equal, "the image matches golden/");
    }
    let verdict = show::verdict(Verdict::Different, "the image differs from golden/")?;
    output::print(format!("\n{changes}\naccept it with: cargo xtask bless\n"))?;
    Ok(verdict)
}

/// Rebuilds, and makes the result the golden one, provided that it is a fixed point.
pub fn bless(project: &Project) -> Result<Verdict> {
    let run = Build::default().run(project, None, |_| Ok(()))?;
    if show::difference(&run)? {
        output::report("golden/ is unchanged: only a fixed point can be accepted");
        return Ok(Verdict::Different);
    }
    let (old, new) = (read(project).unwrap_or(Sums(Vec::new())), run.sums());
    if old == new {
        return show::verdict(Verdict::Equal, "golden/ is up to date");
    }
    let path = project.root.join(GOLDEN_FILE);
    fs::create_dir_all(path.with_file_name("")).context("golden: cannot make the folder")?;
    output::write_file(&path, new.to_string().as_bytes())?;
    output::print(changes(&old, &new))?;
    show::verdict(Verdict::Equal, &format!("accepted in {GOLDEN_FILE}"))
}

fn read(project: &Project) -> Result<Sums> {
    let source = project.sources.read(GOLDEN_FILE)?;
    Sums::parse(&source.name, &String::from_utf8_lossy(&source.bytes))
}

/// A line for each built file whose hash is not the golden one.
fn changes(golden: &Sums, built: &Sums) -> String {
    let changed = built.0.iter().filter(|(file, hash)| golden.get(file) != Some(*hash));
    let lines = changed.map(|(file, hash)| {
        let old = golden.get(file).map_or("(absent)".into(), |old| format!("{old:.8}"));
        format!("  {file:<16} {old} -> {hash:.8}\n")
    });
    lines.collect()
}
