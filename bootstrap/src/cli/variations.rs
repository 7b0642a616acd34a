//! `verify --vary`: the report on the variations, and the command that builds one.

use std::path::Path;

use anyhow::Result;
use clap::Args;
use nga_engine::Engine;
use retro_source::plan::Plan;

use super::explanation;
use super::report::BuildReport;
use super::verdict::Verdict;
use crate::files::disk;
use crate::files::tree::Tree;
use crate::records::output;
use crate::stages::pipeline::Pipeline;
use crate::stages::run::Run;
use crate::stages::stage::MemorySizes;
use crate::stages::stage::Stage;
use crate::stages::vary::{self, OUT_FOLDER, PLAN_COPY, SEED_FILE, VariationResult};

/// Repeats the run under every variation if that is `wanted`, and adds the outcome to `verdict`.
pub fn check(
    wanted: bool,
    pipeline: &Pipeline,
    run: &Run,
    verdict: Verdict,
    report: &mut BuildReport,
) -> Result<Verdict> {
    if !wanted {
        return Ok(verdict);
    }
    // A stage that cannot be built at all is not worth varying.
    let until = run.stages[run.stages.len() - 1].stage;
    let effects = vary::all(&Pipeline { until, ..*pipeline }, run)?;
    report.say("\n")?;
    for (variation, effect) in &effects {
        report.variation(&variation.name, effect)?;
    }
    let mut culprits = Vec::new();
    for (variation, effect) in &effects {
        match effect {
            VariationResult::None => continue,
            VariationResult::Changed(it) => {
                report.say("\n")?;
                let heading = format!("varying the {} changes {}", variation.name, it.actual.name);
                explanation::against_stage0(report, &heading, run, &it.expected, &it.actual.image)?;
            }
            VariationResult::Failed(cause) => {
                report.warn(format!("varying the {} breaks the build:\n{cause}", variation.name));
            }
        }
        culprits.push(&*variation.name);
    }
    report.say("\n")?;
    if culprits.is_empty() {
        report.verdict(Verdict::Equal, "no variation changed a bit")?;
        return Ok(verdict);
    }
    report.verdict(Verdict::Different, &format!("the image depends on: {}", culprits.join(", ")))
}

/// What [`vary`] tells the process of a variation.
#[derive(Debug, Args)]
pub struct Options {
    until: Stage,
    guest: usize,
    host: usize,
    engine: Engine,
}

/// Builds the copy in the current folder, and writes its stages.
pub fn build(&Options { until, guest, host, engine }: &Options) -> Result<Verdict> {
    let plan = &Plan::read(&Tree::HERE, PLAN_COPY)?;
    let seed = Some(Path::new(SEED_FILE)).filter(|it| it.exists()).map(disk::image).transpose()?;
    let here = Tree::HERE;
    let (seed, memory) = (seed.as_ref(), MemorySizes { guest, host });
    let run =
        Pipeline { seed, until, memory, engine, ..Pipeline::new(plan, &here) }.run(|_| Ok(()))?;
    let files = run.stage_files().into_iter().map(|(name, bytes)| (name, Some(bytes)));
    output::write_set(Path::new(OUT_FOLDER), &files.collect::<Vec<_>>(), output::LastFile::Kept)?;
    run.failure.map_or(Ok(Verdict::Equal), Err)
}
