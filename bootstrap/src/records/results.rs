//! The files that a run leaves behind, in `stages/` or in a release.

use retro_analysis::{Hash, MAP_FILE};
use retro_source::Source;
use retro_source::plan::Plan;

use crate::files::portable::portable_names;
use crate::records::provenance::{PROVENANCE_FILE, Provenance};
use crate::records::release::CARRIER_FILE;
use crate::records::sums::{SUMS_FILE, Sums};
use crate::stages::pipeline::Pipeline;
use crate::stages::run::{Carrier, Run};
use crate::stages::script::Script;
use crate::stages::stage::{IMAGE_FILE, KERNEL_FILE, Stage};
use crate::stages::tool::Tool;

/// Names of files, with their contents.
pub type NamedFiles = Vec<(String, Vec<u8>)>;

/// Every file that a run may write, the list of hashes last, with the contents of those that this
/// run made.
pub fn of_stages(pipeline: &Pipeline, run: &Run) -> Vec<(String, Option<Vec<u8>>)> {
    let stage_files = run.stage_files();
    let sums = Sums::of(&stage_files);
    let tools = tools(run.scripts.iter().flat_map(|scripts| scripts.all()));
    let made = [stage_files, tools, records(pipeline, run, sums.clone())].concat();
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
    files
}

/// What a release holds. An image that cannot run the tools is no seed, so it comes `with_carrier`
/// unless the release has that elsewhere.
pub fn of_release(pipeline: &Pipeline, run: &Run, with_carrier: bool) -> NamedFiles {
    let mut files = vec![(IMAGE_FILE.to_owned(), run.witness().image.to_bytes())];
    files.extend(records(pipeline, run, Sums::of(&files)));
    let carrier = run.carrier.as_ref().filter(|_| with_carrier);
    files.extend(carrier.map(|it| (CARRIER_FILE.into(), it.image.to_bytes())));
    files.push((SUMS_FILE.into(), Sums::of(&files).to_string().into_bytes()));
    files
}

fn tools<'a>(scripts: impl Iterator<Item = &'a Script>) -> NamedFiles {
    scripts.map(|script| (tool_path(script.name()), script.text())).collect()
}

fn tool_path(name: &str) -> String {
    format!("tools/{name}")
}

/// The map and the provenance.
fn records(pipeline: &Pipeline, run: &Run, results: Sums) -> NamedFiles {
    let names = run.portable_map().files();
    let plan = &renamed(pipeline.plan, names);
    let read = run.witness().finish_files.iter().zip(&names[plan.sources().count()..]);
    let finish_files: Vec<_> =
        read.map(|(it, name)| Source::new(name, &*it.source.bytes)).collect();
    let mut files = vec![(MAP_FILE.to_owned(), run.map_file().into())];
    let seed = pipeline.seed.filter(|_| pipeline.until > Stage::Stage0);
    let carrier = run.carrier.as_ref().map(|Carrier { plan, .. }| {
        let names: Vec<_> = plan.sources().map(|source| source.name.clone()).collect();
        renamed(plan, &portable_names(plan, &names))
    });
    let carrier = carrier.as_ref();
    let provenance = Provenance {
        plan,
        finish_files: &finish_files,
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
    files
}

/// The same plan, with these names for its sources.
fn renamed(plan: &Plan, names: &[String]) -> Plan {
    let mut plan = plan.clone();
    for (Source { name, .. }, new) in plan.kernel.iter_mut().chain(&mut plan.extend).zip(names) {
        name.clone_from(new);
    }
    plan
}
