//! What is measured. Each workload runs once here, which gives its exact count and its result.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use nga_host::Image;
use retro_bootstrap::files::disk;
use retro_bootstrap::files::tree::Tree;
use retro_bootstrap::stages::pipeline::Pipeline;
use retro_bootstrap::stages::stage::MemorySizes;
use retro_bootstrap::stages::stage::{Built, IMAGE_FILE, KERNEL_FILE, Stage};
use retro_bootstrap::stages::tool::Tool;
use retro_bootstrap::stages::{shifted, witness};
use retro_source::Source;
use retro_source::dialect::{Dialect, FORTH_9_2, RETRO_2026};
use retro_source::muri;
use retro_source::plan::Plan;

use crate::inputs::library;
use crate::job::{Job, Outcome};
use crate::programs::{COUNTED, IN_9_2, Program};

/// How many modules make a library of the size of ours, and how many the foreign image is fed.
const MODULES: usize = 100;
pub const FOREIGN_MODULES: usize = 50;
const OUTPUT: &str = "output";

pub struct Workload {
    pub name: String,
    pub jobs: Vec<(Job, Outcome)>,
}

impl Workload {
    fn new(name: impl Into<String>, jobs: impl IntoIterator<Item = Job>) -> Result<Self> {
        let name = name.into();
        let run = |job: Job| job.run().map(|outcome| (job, outcome));
        let jobs = jobs.into_iter().map(run).collect::<Result<_>>().context(name.clone())?;
        Ok(Self { name, jobs })
    }

    pub fn bundles(&self) -> u64 {
        self.jobs.iter().map(|(_, outcome)| outcome.bundles).sum()
    }

    /// How many tokens the host feeds: those of the tools, where the tools do the work.
    pub fn tokens(&self) -> usize {
        self.jobs.iter().map(|(job, _)| job.tokens.len()).sum()
    }

    pub fn outcome(&self) -> &Outcome {
        &self.jobs[self.jobs.len() - 1].1
    }
}

/// The same extension, with the host feeding the tokens and in Nga-in-RETRO.
pub type Pair = [Workload; 2];

pub struct Suite {
    /// The three stages.
    pub stages: Vec<Workload>,
    /// Stage0's second build, from which it makes the map.
    pub shifted: Workload,
    /// The extension that builds the image of 2026, and the one that builds that of 9.2.
    pub dialect_2026: Pair,
    pub dialect_9_2: Pair,
    pub foreign: Pair,
    /// Our image extended by nothing, by a library of the size of ours, and by ten times that.
    pub libraries: [Pair; 3],
    pub programs: Vec<Workload>,
    /// The twins in RetroForth 9.2 of the first programs.
    pub programs_in_9_2: Vec<Workload>,
}

impl Suite {
    pub fn new(foreign: &Path) -> Result<Self> {
        let plan = Plan::of_dialect(&Tree::HERE, Dialect::DEFAULT)?;
        let stages = stages(&plan)?;
        let image = stages[0].outcome().image.clone();
        let (kernel, _) =
            shifted::kernel(&muri::assemble(&plan.kernel)?).context("the kernel has no code")?;
        let shifted = Workload::new("stage0's map", [Job::extend(&kernel, &plan.extend)?])?;
        let foreign = disk::image(foreign)?.image;
        let foreign = pair("foreign", &image, &foreign, &[library(FOREIGN_MODULES)?])?;
        let ours = |times: usize| {
            pair(&format!("library x{times}"), &image, &image, &[library(times * MODULES)?])
        };
        let libraries = [ours(0)?, ours(1)?, ours(10)?];
        let program = |it: Program| Workload::new(it.name, [Job::program(&image, it)?]);
        let programs: Vec<_> = COUNTED.into_iter().map(program).collect::<Result<_>>()?;
        let (dialect_2026, dialect_9_2) = (build(&RETRO_2026, &image)?, build(&FORTH_9_2, &image)?);
        let programs_in_9_2 = programs_in_9_2(&dialect_9_2[0].outcome().image, &programs)?;
        Ok(Self {
            stages,
            shifted,
            dialect_2026,
            dialect_9_2,
            foreign,
            libraries,
            programs,
            programs_in_9_2,
        })
    }

    /// The image of 2019.
    pub fn image(&self) -> &Image {
        &self.stages[0].outcome().image
    }

    /// The workloads that have ceilings. The smaller libraries serve only to compare counts with.
    pub fn workloads(&self) -> impl Iterator<Item = &Workload> {
        let builds = self.stages.iter().chain([&self.shifted]);
        let builds = builds.chain(&self.dialect_2026).chain(&self.dialect_9_2);
        let programs = self.programs.iter().chain(&self.programs_in_9_2);
        builds.chain(&self.foreign).chain(&self.libraries[2]).chain(programs)
    }
}

fn build(dialect: &'static Dialect, carrier: &Image) -> Result<Pair> {
    let plan = Plan::of_dialect(&Tree::HERE, dialect)?;
    let Built { kernel, image, .. } = witness::stage0_unmapped(&plan)?;
    pair(dialect.name, if dialect.runs_tools { &image } else { carrier }, &kernel, &plan.extend)
}

fn programs_in_9_2(image: &Image, twins: &[Workload]) -> Result<Vec<Workload>> {
    let workload = |(program, twin): (Program, &Workload)| {
        let job = Job::feeding(image, program.lines_in_9_2()?);
        let workload = Workload::new(format!("{} in 9.2", program.name), [job])?;
        let [ours, theirs] = [&workload, twin].map(|it| it.outcome().output.trim_ascii());
        ensure!(ours == theirs, "{} does not print what its twin does", workload.name);
        Ok(workload)
    };
    IN_9_2.into_iter().zip(twins).map(workload).collect()
}

/// The jobs of each stage, which must cost exactly what the pipeline says that the stage does.
fn stages(plan: &Plan) -> Result<Vec<Workload>> {
    let run = Pipeline::new(plan, &Tree::HERE).run(|_| Ok(()))?.conclusive()?;
    ensure!(run.difference.is_none(), "the stages differ: see `cargo xtask bootstrap`");
    let mut stages = Vec::new();
    for built in &run.stages {
        let (stage, image) = (built.stage, &built.image);
        let jobs = if stage == Stage::Stage0 {
            vec![Job::extend(&built.kernel, &plan.extend)?]
        } else {
            let kernel = Source::new(format!("{stage}/{KERNEL_FILE}"), built.kernel.to_bytes());
            let muri = Job::script(image, script(Tool::Muri)?, &[OUTPUT], &plan.kernel)?;
            let sources: Vec<_> = plan.sources().cloned().collect();
            let unu = Job::script(image, script(Tool::Unu)?, &[], &sources)?;
            vec![unu, muri, extend_in_retro(image, kernel, &plan.extend)?]
        };
        let workload = Workload::new(stage.to_string(), jobs)?;
        let (ours, theirs) = (workload.bundles(), built.bundles);
        ensure!(ours == theirs, "{stage} runs {theirs} bundles, but {ours} in the benchmark");
        stages.push(workload);
    }
    Ok(stages)
}

fn script(tool: Tool) -> Result<Source> {
    Ok(Source::new(tool.file_name(), tool.script(&Tree::HERE)?.text()))
}

fn extend_in_retro(host: &Image, base: Source, sources: &[Source]) -> Result<Job> {
    let words = ["--memory", &MemorySizes::DEFAULT.guest.to_string(), OUTPUT];
    Job::script(host, script(Tool::Extend)?, &words, &[&[base], sources].concat())
}

fn pair(name: &str, host: &Image, guest: &Image, sources: &[Source]) -> Result<Pair> {
    let direct = Workload::new(format!("{name} as stage0"), [Job::extend(guest, sources)?])?;
    let job = extend_in_retro(host, Source::new(IMAGE_FILE, guest.to_bytes()), sources)?;
    let nested = Workload::new(format!("{name} as stage1"), [job])?;
    let alike = nested.outcome().file(OUTPUT) == Some(&direct.outcome().image.to_bytes());
    ensure!(alike, "{name}: stage0 and stage1 make different images");
    Ok([direct, nested])
}
