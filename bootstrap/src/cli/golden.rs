//! Holds a run against the golden files.

use anyhow::Result;
use retro_analysis::Hash;
use retro_source::Dialect;
use retro_source::ImageFile;

use super::explanation;
use super::project::Project;
use super::report::{BuildReport, StageRows};
use super::verdict::Verdict;
use crate::records::golden::Golden;
use crate::records::sums::Sums;
use crate::stages::pipeline::Pipeline;
use crate::stages::run::Run;
use crate::stages::stage::IMAGE_FILE;

/// Reports how a run differs, if it does: by word where the golden image is at hand, else by hash.
/// Stages that disagree with stage0 are a finding of their own, and are left out.
pub fn compare(golden: &Golden, run: &Run, report: &mut BuildReport) -> Result<Verdict> {
    let built = &run.witness().image;
    let heading = format!("the image differs from {}", golden.name);
    let Sums(mut hashes) = Sums::of_run(run);
    hashes.retain(|(file, _)| run.difference.is_none() || file.starts_with("stage0/"));
    let mut changes: Vec<_> =
        hashes.iter().map(|(file, hash)| (&**file, golden.sums.get(file), *hash)).collect();
    if let Some(kept) = golden.image.as_ref().filter(|kept| kept.image != *built) {
        let hash = Hash::of_image(&kept.image);
        if golden.sums.get(&format!("stage0/{IMAGE_FILE}")) == Some(hash) {
            let map = golden.map.as_ref();
            return explanation::against_golden(report, &heading, run, &kept.image, map);
        }
        changes.push((&kept.name, Some(hash), Hash::of_image(built)));
    }
    changes.retain(|&(_, old, new)| old != Some(new));
    if changes.is_empty() {
        return Ok(Verdict::Equal);
    }
    report.verdict(Verdict::Different, &heading)?;
    changes
        .into_iter()
        .try_for_each(|(file, old, new)| report.changed_hash(&golden.name, file, old, new))?;
    Ok(Verdict::Different)
}

/// Runs a pipeline, and gives the run if it is a fixed point and the golden one. Otherwise the
/// difference has been shown.
pub fn verified(
    golden: &Golden,
    pipeline: &Pipeline,
    report: &mut BuildReport,
    rows: StageRows,
) -> Result<Option<Run>> {
    let run = report.build(pipeline, "the seed", rows)?.conclusive()?;
    let differs = explanation::disagreement(report, &run)?
        || compare(golden, &run, report)? == Verdict::Different;
    Ok((!differs).then_some(run))
}

/// Whether a seed leads to a dialect's golden image. If not, the difference has been shown.
pub fn check_seed(project: &Project, dialect: &'static Dialect, seed: &ImageFile) -> Result<bool> {
    let subject = project.read(&project.choose(Some(dialect))?)?;
    let golden = subject.read_golden(project.command)?;
    let pipeline = Pipeline { seed: Some(seed), ..project.pipeline(&subject.plan) };
    Ok(verified(&golden, &pipeline, &mut BuildReport::default(), StageRows::Hidden)?.is_some())
}
