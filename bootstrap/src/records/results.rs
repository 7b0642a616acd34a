//! The files that a run leaves behind, in `stages/` or in a release.

use anyhow::Result;

use crate::files::portable::portable;
use crate::records::provenance::{PROVENANCE_FILE, Provenance};
use crate::records::sums::{SUMS_FILE, Sums};
use crate::stages::pipeline::{Pipeline, Run};
use crate::stages::script::Script;
use crate::stages::stage::{IMAGE_FILE, KERNEL_FILE, Stage};
use crate::stages::tool::Tool;
use crate::stages::witness::stage0;
use retro_analysis::hash::Hash;
use retro_analysis::map::MAP_FILE;
use retro_source::plan::Plan;

/// Names of files, with their contents.
pub type Files = Vec<(String, Vec<u8>)>;

/// Every file that a run may write, the list of hashes last, with the contents of those that this
/// run made.
pub fn of_stages(pipeline: &Pipeline, run: &Run) -> Result<Vec<(String, Option<Vec<u8>>)>> {
    let stage_files = run.stage_files();
    let sums = Sums::of(&stage_files);
    let tools = tools(run.scripts.iter().flat_map(|scripts| scripts.all()));
    let made = [stage_files, tools, records(pipeline, run, sums.clone())?].concat();
    let mut files: Vec<_> = made.into_iter().map(|(name, bytes)| (name, Some(bytes))).collect();
    let unbuilt = Stage::ALL[run.stages.len()..].iter();
    let stale =
        unbuilt.flat_map(|stage| [KERNEL_FILE, IMAGE_FILE].map(|it| format!("{stage}/{it}")));
    let unused = Tool::OF_STAGES
        .iter()
        .filter(|_| run.scripts.is_none())
        .map(|tool| tool_path(tool.file_name()));
    files.extend(stale.chain(unused).map(|name| (name, None)));
    files.push((SUMS_FILE.into(), Some(sums.to_string().into_bytes())));
    Ok(files)
}

/// What a release holds.
pub fn of_release(pipeline: &Pipeline, run: &Run) -> Result<Files> {
    let mut files = vec![(IMAGE_FILE.to_owned(), run.witness().image.to_bytes())];
    files.extend(records(pipeline, run, Sums::of(&files))?);
    files.push((SUMS_FILE.into(), Sums::of(&files).to_string().into_bytes()));
    Ok(files)
}

/// The map file of a plan's image. It calls the sources by names that hold in any folder.
pub fn map(plan: &Plan, run: &Run) -> Result<Vec<u8>> {
    let plan = portable(plan);
    let is_portable = plan.sources().map(|source| &source.name).eq(run.map.files());
    Ok(if is_portable { run.map.to_json() } else { stage0(&plan)?.map.to_json() }.into_bytes())
}

fn tools<'a>(scripts: impl Iterator<Item = &'a Script>) -> Files {
    scripts.map(|script| (tool_path(script.name()), script.text())).collect()
}

fn tool_path(name: &str) -> String {
    format!("tools/{name}")
}

/// The map and the provenance.
fn records(pipeline: &Pipeline, run: &Run, results: Sums) -> Result<Files> {
    let plan = &portable(pipeline.plan);
    let mut files = vec![(MAP_FILE.to_owned(), map(pipeline.plan, run)?)];
    let seed = pipeline.seed.filter(|_| pipeline.until > Stage::Stage0);
    let carrier = pipeline.carrier_plan()?.map(|it| portable(&it));
    let carrier = carrier.as_ref();
    let provenance = Provenance {
        plan,
        carrier,
        until: pipeline.until.to_string(),
        seed: seed.map(|seed| Hash::of(&seed.image.to_bytes())),
        tools: Sums::of(&tools(
            run.scripts.iter().flat_map(|it| it.used_by(carrier.unwrap_or(plan))),
        )),
        results,
        byproducts: Sums::of(&files),
    };
    files.push((PROVENANCE_FILE.into(), provenance.to_bytes()));
    Ok(files)
}
