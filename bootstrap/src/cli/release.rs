//! `release`: freezes verified images.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use retro_source::Dialect;

use super::project::Project;
use super::report::{BuildReport, StageRows};
use super::selection::Selection;
use super::subject::Subject;
use super::verdict::Verdict;
use super::{bless, golden, show, streams};
use crate::records::output;
use crate::records::results::{self, NamedFiles};
use crate::stages::pipeline::Pipeline;

/// The arguments of `release`.
#[derive(Debug, Args)]
pub struct Options {
    /// The name of the release, such as 0.2.0
    #[arg(id = "name", value_name = "VERSION")]
    version: String,
    #[command(flatten)]
    selection: Selection,
    /// Build each image with this earlier release as its seed
    #[arg(long, value_name = "VERSION")]
    from_release: Option<String>,
}

/// The plans whose images go into one folder.
struct Release<'a> {
    folder: PathBuf,
    name: String,
    subjects: Vec<&'a Subject>,
}

/// Writes each release's folder, which appears whole or not at all. All are verified before any is written.
pub(super) fn run(project: &Project, options: &Options) -> Result<Verdict> {
    let subjects = options.selection.several(project)?;
    let mut verified = Vec::new();
    for release in releases(project, &subjects, &options.version)? {
        match files(project, &release.subjects, options.from_release.as_deref())? {
            Some(files) => verified.push((release, files)),
            None => return Ok(Verdict::Different),
        }
    }
    for (Release { folder, name, .. }, files) in verified {
        output::write_folder(&folder, &files).with_context(|| format!("{name}: cannot write"))?;
        show::verdict(Verdict::Equal, &format!("released in {name}"))?;
    }
    Ok(Verdict::Equal)
}

/// Sorts the plans by the folder that each is released in.
fn releases<'a>(
    project: &Project,
    subjects: &'a [Subject],
    version: &str,
) -> Result<Vec<Release<'a>>> {
    let mut releases = Vec::<Release>::new();
    for subject in subjects {
        bless::own_folder(project, subject)?;
        let folder = subject.golden.releases.vacant_folder(version)?;
        match releases.iter_mut().find(|release| release.folder == folder) {
            Some(release) => release.subjects.push(subject),
            None => {
                let name = subject.golden.releases.describe(version);
                releases.push(Release { folder, name, subjects: vec![subject] });
            }
        }
    }
    Ok(releases)
}

/// What a release of every dialect would hold, provided that each is a fixed point and the golden
/// one. Otherwise the difference has been shown.
pub fn verified_files(project: &Project, from_release: Option<&str>) -> Result<Option<NamedFiles>> {
    let subjects = Selection::default().several(project)?;
    files(project, &subjects.iter().collect::<Vec<_>>(), from_release)
}

/// Rebuilds, and gives each plan's image with its map, provenance and hashes.
fn files(
    project: &Project,
    subjects: &[&Subject],
    from_release: Option<&str>,
) -> Result<Option<NamedFiles>> {
    let mut files = NamedFiles::new();
    // An image of the default dialect that runs the tools is the seed for the rest of its release.
    let mut has_seed = false;
    for subject @ Subject { plan, golden: folder, .. } in subjects {
        let seed = from_release.map(|it| folder.releases.seed(it, plan.dialect)).transpose()?;
        let pipeline = Pipeline { seed: seed.as_ref(), needs_map: true, ..project.pipeline(plan) };
        let report = &mut BuildReport::default();
        report.begin(subject)?;
        let golden = subject.read_golden(project.command)?;
        let Some(run) = golden::verified(&golden, &pipeline, report, StageRows::Shown)? else {
            let verify = subject.advice(project.command, "verify");
            streams::report(format!("nothing is written: `{verify}` must pass first"));
            return Ok(None);
        };
        has_seed |= plan.dialect == Dialect::DEFAULT && run.carrier.is_none();
        let needs_carrier = plan.dialect.runs_tools || !has_seed;
        let part = folder.releases.part_for(plan.dialect);
        let made = results::of_release(&pipeline, &run, needs_carrier);
        files.extend(made.into_iter().map(|(name, bytes)| (format!("{part}{name}"), bytes)));
    }
    Ok(Some(files))
}
