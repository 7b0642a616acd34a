//! `golden/`: the committed image and hashes, checked, accepted and released.

use std::collections::BTreeMap;
use std::fs;

use anyhow::{Context, Result, anyhow};

use super::project::Project;
use super::report::Report;
use super::streams;
use super::{Verdict, show};
use crate::image::file::ImageFile;
use crate::image::hash::Hash;
use crate::image::listing::Listing;
use crate::image::map::{MAP_FILE, Map};
use crate::records::output::{self, Last};
use crate::records::release;
use crate::records::results;
use crate::records::snapshots::{self, SNAPSHOTS_FOLDER};
use crate::records::sums::{SUMS_FILE, Sums};
use crate::source::tree::Tree;
use crate::stages::pipeline::{IMAGE_FILE, Run, as_written};

/// Where a tree keeps the hashes that its sources must give.
pub const GOLDEN_FILE: &str = "golden/SHA256SUMS";
/// The image that has those hashes, kept to explain a difference by.
pub const GOLDEN_IMAGE: &str = "golden/ngaImage";
/// Its map. Prose moves lines without changing the image, so `verify` does not check it.
pub const GOLDEN_MAP: &str = "golden/ngaImage.map";
/// What to do about a change that was meant.
pub const ACCEPT: &str = "accept it with: cargo xtask bless";
const DIFFERS: &str = "the image differs from golden/";

/// What the sources must give.
#[derive(Debug)]
pub struct Golden {
    sums: Sums,
    image: Option<ImageFile>,
    map: Option<Map>,
}

impl Golden {
    /// Reads the project's `golden/`. Only the hashes have to be there.
    pub fn read(project: &Project) -> Result<Self> {
        let tree = &project.sources;
        let sums = Sums::read(tree, GOLDEN_FILE)
            .map_err(|error| anyhow!("{error}\nmake it with: cargo xtask bless"))?;
        let image = tree.read(GOLDEN_IMAGE).ok().map(|it| as_written(it.name, &it.bytes));
        let map = tree.read(GOLDEN_MAP).ok().and_then(|it| Map::parse(&it).ok());
        Ok(Self { sums, image: image.transpose()?, map })
    }

    /// Reports how a run differs, if it does: by word where the golden image is at hand, else by
    /// hash. Stages that disagree with stage0 are a finding of their own, and are left out.
    pub fn compare(&self, run: &Run, report: &mut Report) -> Result<Verdict> {
        let built = &run.witness().image;
        let Sums(mut hashes) = Sums::of_run(run);
        hashes.retain(|(file, _)| run.difference.is_none() || file.starts_with("stage0/"));
        let mut changes: Vec<_> =
            hashes.iter().map(|(file, hash)| (&**file, self.sums.get(file), *hash)).collect();
        if let Some(golden) = self.image.as_ref().filter(|golden| golden.image != *built) {
            let hash = Hash::of(&golden.image.to_bytes());
            if self.sums.get(&format!("stage0/{IMAGE_FILE}")) == Some(hash) {
                let old = Listing::of(&golden.image, self.map.as_ref());
                return report.difference(DIFFERS, &old, &Listing::of(built, Some(&run.map)));
            }
            changes.push((GOLDEN_IMAGE, Some(hash), Hash::of(&built.to_bytes())));
        }
        changes.retain(|&(_, old, new)| old != Some(new));
        if changes.is_empty() {
            return Ok(Verdict::Equal);
        }
        report.verdict(Verdict::Different, DIFFERS)?;
        changes.into_iter().try_for_each(|(file, old, new)| report.changed_hash(file, old, new))?;
        Ok(Verdict::Different)
    }
}

/// Rebuilds, and makes hashes, image and snapshots the golden ones, given a fixed point.
pub fn bless(project: &Project) -> Result<Verdict> {
    let (plan, mut report) = (project.plan()?, Report::default());
    let pipeline = project.pipeline(&plan);
    let run = pipeline
        .run(|built| {
            report.record(built, "stage0");
            Ok(())
        })?
        .conclusive()?;
    if report.disagreement(&run)? {
        streams::report("golden/ is unchanged: only a fixed point can be accepted");
        return Ok(Verdict::Different);
    }
    let (image, folder) = (&run.witness().image, project.root.join("golden"));
    let listings = snapshots::of(&Listing::of(image, Some(&run.map)), &plan);
    let mut files = BTreeMap::new();
    // A snapshot that is not made anew has lost its source, and goes.
    let old = Tree::Folder(folder.clone()).files_in(SNAPSHOTS_FOLDER).unwrap_or_default();
    files.extend(old.iter().map(|path| (path.display().to_string(), None)));
    let new = listings.iter().map(|(name, text)| snapshots::file(name, text));
    files.extend(new.map(|(path, bytes)| (path, Some(bytes))));
    files.insert(IMAGE_FILE.into(), Some(image.to_bytes()));
    files.insert(MAP_FILE.into(), Some(results::map(&plan, &run)?));
    // The hashes come last, so `verify` fails until all the rest is in place.
    let sums = (SUMS_FILE.into(), Some(Sums::of_run(&run).to_string().into_bytes()));
    let files: Vec<_> = files.into_iter().chain([sums]).collect();
    let changed = files.iter().filter(|(name, bytes)| fs::read(folder.join(name)).ok() != *bytes);
    let changed: String = changed.map(|(name, _)| format!("  golden/{name}\n")).collect();
    if changed.is_empty() {
        return show::verdict(Verdict::Equal, "golden/ is up to date");
    }
    if let Ok(golden) = Golden::read(project) {
        golden.compare(&run, &mut report)?;
    }
    output::write_set(&folder, &files, Last::Kept)?;
    streams::print(format!("\n{changed}"))?;
    show::verdict(Verdict::Equal, "accepted in golden/")
}

/// Rebuilds, and gives the image with its map, provenance and hashes, provided that it is a fixed
/// point and the golden one. Otherwise the difference has been shown.
pub fn verified_files(project: &Project) -> Result<Option<results::Files>> {
    let (golden, plan, mut report) = (Golden::read(project)?, project.plan()?, Report::default());
    let pipeline = project.pipeline(&plan);
    let run = pipeline.run(|built| report.stage(built, "stage0"))?.conclusive()?;
    if report.disagreement(&run)? || golden.compare(&run, &mut report)? == Verdict::Different {
        streams::report("nothing is written: `cargo xtask verify` must pass first");
        return Ok(None);
    }
    results::of_release(&pipeline, &run).map(Some)
}

/// Freezes the verified image as a release.
pub fn release(project: &Project, version: &str) -> Result<Verdict> {
    let folder = release::vacant_folder(&project.root, version)?;
    let Some(files) = verified_files(project)? else { return Ok(Verdict::Different) };
    output::write_folder(&project.root.join(&folder), &files)
        .with_context(|| format!("{folder}: cannot write"))?;
    show::verdict(Verdict::Equal, &format!("released in {folder}/"))
}

/// Prints how the stages of a run differ, and tells whether they do.
pub fn show_difference(run: &Run) -> Result<bool> {
    Report::default().disagreement(run)
}
