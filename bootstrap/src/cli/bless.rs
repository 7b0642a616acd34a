//! `bless`: accepts what the sources give as the golden hashes, image and snapshots.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::Result;
use clap::Args;

use super::dialects::Dialects;
use super::project::Project;
use super::report::{Report, Rows, Style};
use super::verdict::Verdict;
use super::{explanation, golden};
use crate::files::tree::Tree;
use crate::records::golden::Golden;
use crate::records::output::{self, Last};
use crate::records::results;
use crate::records::snapshots::{self, SNAPSHOTS_FOLDER};
use crate::records::sums::{SUMS_FILE, Sums};
use crate::stages::pipeline::Run;
use crate::stages::stage::IMAGE_FILE;
use retro_analysis::listing::Listing;
use retro_analysis::map::MAP_FILE;
use retro_source::plan::Plan;

/// The flags of `bless`.
#[derive(Debug, Args)]
pub struct Options {
    #[command(flatten)]
    dialects: Dialects,
    /// Show every difference, however long that is
    #[arg(long)]
    full: bool,
}

/// Rebuilds, and accepts the result if it is a fixed point.
pub fn run(project: &Project, options: &Options) -> Result<Verdict> {
    let style = Style { json: false, full: options.full };
    options.dialects.each(style, "golden/ is up to date in each dialect", |dialect, report| {
        bless(project, &project.plan(dialect.unwrap_or(project.usual_dialect()))?, report)
    })
}

fn bless(project: &Project, plan: &Plan, report: &mut Report) -> Result<Verdict> {
    let name = Golden::folder(plan.dialect);
    let run = report.build(&project.pipeline(plan), "", Rows::Hidden)?.conclusive()?;
    if explanation::disagreement(report, &run)? {
        report.warn(format!("{name} is unchanged: only a fixed point can be accepted"));
        return Ok(Verdict::Different);
    }
    let folder = project.root.join(&name);
    let files = files(&folder, plan, &run)?;
    let changed = files.iter().filter(|(file, bytes)| fs::read(folder.join(file)).ok() != *bytes);
    let changed: String = changed.map(|(file, _)| format!("  {name}{file}\n")).collect();
    if changed.is_empty() {
        return report.verdict(Verdict::Equal, &format!("{name} is up to date"));
    }
    if let Ok(old) = project.golden(plan.dialect) {
        golden::compare(&old, &run, report)?;
    }
    output::write_set(&folder, &files, Last::Kept)?;
    report.say(&format!("\n{changed}"))?;
    report.verdict(Verdict::Equal, &format!("accepted in {name}"))
}

/// What the golden `folder` is to hold. The hashes come last, so `verify` fails until all the rest
/// is in place.
fn files(folder: &Path, plan: &Plan, run: &Run) -> Result<Vec<(String, Option<Vec<u8>>)>> {
    let image = &run.witness().image;
    let mut files = BTreeMap::new();
    // A snapshot that is not made anew has lost its source, and goes.
    let old = Tree::Folder(folder.into()).files_in(SNAPSHOTS_FOLDER).unwrap_or_default();
    files.extend(old.iter().map(|path| (path.display().to_string(), None)));
    let listings = snapshots::of(&Listing::of(image, Some(&run.map)), plan);
    let new = listings.iter().map(|(name, text)| snapshots::file(name, text));
    files.extend(new.map(|(path, bytes)| (path, Some(bytes))));
    files.insert(IMAGE_FILE.into(), Some(image.to_bytes()));
    files.insert(MAP_FILE.into(), Some(results::map(plan, run)?));
    let sums = (SUMS_FILE.into(), Some(Sums::of_run(run).to_string().into_bytes()));
    Ok(files.into_iter().chain([sums]).collect())
}
