//! `bless`: accepts what the sources give as the golden hashes, image and snapshots.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::Args;
use retro_analysis::{Listing, MAP_FILE};
use retro_source::diagnostic::file_name;

use super::project::Project;
use super::report::{BuildReport, ReportFlags, StageRows};
use super::selection::Selection;
use super::subject::Subject;
use super::verdict::Verdict;
use super::{explanation, golden};
use crate::files::tree::Tree;
use crate::records::output::{self, LastFile};
use crate::records::snapshots::{self, SNAPSHOTS_FOLDER};
use crate::records::sums::{SUMS_FILE, Sums};
use crate::stages::pipeline::Pipeline;
use crate::stages::run::Run;
use crate::stages::stage::IMAGE_FILE;

/// The flags of `bless`.
#[derive(Debug, Args)]
pub struct Options {
    #[command(flatten)]
    selection: Selection,
    /// Show every difference, however long that is
    #[arg(long)]
    full: bool,
}

/// Rebuilds, and accepts the result if it is a fixed point.
pub(super) fn run(project: &Project, options: &Options) -> Result<Verdict> {
    let style = ReportFlags { json: false, full: options.full };
    let success = |each: &str| format!("the golden files are up to date {each}");
    options
        .selection
        .each(project, style, success, |subject, report| bless(project, subject, report))
}

/// Where a plan's golden files are written, provided that they are no other plan's.
pub(super) fn own_folder(project: &Project, subject: &Subject) -> Result<PathBuf> {
    let folder = subject.golden_on_disk(project.command)?;
    if let Some(rival) = project.rival_of(subject) {
        bail!(
            "{} is the golden folder of {}, and cannot also be that of {}\n\
             a plan names a folder of its own with a line such as: golden = \"../golden/mine\"",
            subject.golden,
            file_name(&rival.path),
            subject.name()
        );
    }
    Ok(folder)
}

fn bless(project: &Project, subject: &Subject, report: &mut BuildReport) -> Result<Verdict> {
    let (folder, name) = (own_folder(project, subject)?, &subject.golden);
    report.compares_with(name);
    let pipeline = Pipeline { needs_map: true, ..project.pipeline(&subject.plan) };
    let run = report.build(&pipeline, "", StageRows::Hidden)?.conclusive()?;
    if explanation::disagreement(report, &run)? {
        report.warn(format!("{name} is unchanged: only a fixed point can be accepted"));
        return Ok(Verdict::Different);
    }
    let mut files = files(&folder, subject, &run);
    files.retain(|(file, bytes)| file == SUMS_FILE || fs::read(folder.join(file)).ok() != *bytes);
    let changed = files.iter().filter(|(file, bytes)| fs::read(folder.join(file)).ok() != *bytes);
    let changed: Vec<_> = changed.map(|(file, _)| file.as_str()).collect();
    if changed.is_empty() {
        return report.verdict(Verdict::Equal, &format!("{name} is up to date"));
    }
    refuse_to_replace_others(&folder, &changed, subject, &run)?;
    if let Ok(old) = subject.golden.read() {
        golden::compare(&old, &run, report)?;
    }
    output::write_set(&folder, &files, LastFile::Kept)?;
    let rows: String = changed.iter().map(|file| format!("  {name}{file}\n")).collect();
    report.say(&format!("\n{rows}"))?;
    report.verdict(Verdict::Equal, &format!("accepted in {name}"))
}

/// A plan can name any folder, so it may hold a source, or an image that someone put there.
fn refuse_to_replace_others(
    folder: &Path,
    changed: &[&str],
    subject: &Subject,
    run: &Run,
) -> Result<()> {
    for file in changed {
        output::refuse_to_overwrite(&folder.join(file), subject.inputs(run))?;
    }
    let has = |file| folder.join(file).exists();
    let is_foreign = has(IMAGE_FILE) && !has(SUMS_FILE) && !has(MAP_FILE);
    ensure!(
        !(is_foreign && changed.contains(&IMAGE_FILE)),
        "{}{IMAGE_FILE}: bless did not write this image, and will not replace it; move it away, or \
         name another golden folder",
        subject.golden
    );
    Ok(())
}

/// What the golden `folder` is to hold. The hashes come last, so `verify` fails until all the rest
/// is in place.
fn files(folder: &Path, subject: &Subject, run: &Run) -> Vec<(String, Option<Vec<u8>>)> {
    let (image, map) = (&run.witness().image, run.portable_map());
    let mut files = BTreeMap::new();
    // A snapshot that is not made anew has lost its source, and goes.
    let old = Tree::Folder(folder.into()).files_in(SNAPSHOTS_FOLDER).unwrap_or_default();
    let old = old.iter().filter(|path| snapshots::is_snapshot(path));
    files.extend(old.map(|path| (path.display().to_string(), None)));
    let listings = snapshots::of(&Listing::of(image, Some(map)), &subject.plan);
    let new = listings.iter().map(|(name, text)| snapshots::file(name, text));
    files.extend(new.map(|(path, bytes)| (path, Some(bytes))));
    files.insert(IMAGE_FILE.into(), Some(image.to_bytes()));
    files.insert(MAP_FILE.into(), Some(map.to_json().into_bytes()));
    let sums = (SUMS_FILE.into(), Some(Sums::of_run(run).to_string().into_bytes()));
    files.into_iter().chain([sums]).collect()
}
