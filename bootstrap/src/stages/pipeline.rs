//! Builds the image once a stage, and compares each stage with the first.

use anyhow::{Error, Result, anyhow};
use nga_engine::Engine;
use nga_host::{Image, Limits};

use super::stage::{Built, IMAGE_FILE, KERNEL_FILE, Mismatch, Stage};
use super::toolchain::{Scripts, Toolchain};
use super::witness::{Witness, stage0_in, stage0_unmapped};
use crate::files::tree::Tree;
use retro_analysis::map::Map;
use retro_source::Dialect;
use retro_source::ImageFile;
use retro_source::extend::Guest;
use retro_source::plan::Plan;

/// The sizes of the machines that a build uses, in cells.
#[derive(Clone, Copy, Debug)]
pub struct Memory {
    /// The machine in which the kernel is extended.
    pub guest: usize,
    /// The machine that the RETRO tools run on.
    pub host: usize,
}

impl Memory {
    /// The sizes of every build but a variation.
    pub const DEFAULT: Self = Self { guest: Guest::DEFAULT.memory, host: Limits::RETRO.memory };
}

/// What to build.
#[derive(Clone, Copy, Debug)]
pub struct Pipeline<'a> {
    /// The sources of the image.
    pub plan: &'a Plan,
    /// The tree that holds the tools.
    pub tools: &'a Tree,
    /// The tree whose default dialect carries the tools, if the plan's own dialect cannot run them.
    pub carrier: &'a Tree,
    /// The image that stage1's tools run on, if not stage0's.
    pub seed: Option<&'a ImageFile>,
    /// The last stage.
    pub until: Stage,
    /// The sizes of the machines.
    pub memory: Memory,
    /// What runs the tools of stages 1 and 2. Stage0 always runs on the plain machine.
    pub engine: Engine,
}

/// A run of the pipeline.
#[derive(Debug)]
pub struct Run {
    /// The stages that were built, from stage0, which is always there.
    pub stages: Vec<Built>,
    /// What lies where in stage0's image.
    pub map: Map,
    /// The tools, if any stage ran them.
    pub scripts: Option<Scripts>,
    /// The first file that differs from stage0's.
    pub difference: Option<Mismatch>,
    /// What stopped the run short of its last stage.
    pub failure: Option<Error>,
}

impl<'a> Pipeline<'a> {
    /// All three stages of a plan, with the tools of a tree and no seed.
    pub fn new(plan: &'a Plan, tree: &'a Tree) -> Self {
        let (until, memory) = (Stage::Stage2, Memory::DEFAULT);
        Self {
            plan,
            tools: tree,
            carrier: tree,
            seed: None,
            until,
            memory,
            engine: Engine::default(),
        }
    }

    /// Builds the stages. `done` sees each as soon as it is there.
    ///
    /// Once stage0 is built there is a [`Run`], however the rest goes.
    pub fn run(&self, done: impl FnMut(&Built) -> Result<()>) -> Result<Run> {
        let mut run = self.run_stages(done)?;
        if !run.is_sound() && self.is_sound_on_the_plain_machine() {
            let symptom = run.failure.map(|error| format!(":\n{error:#}")).unwrap_or_default();
            let engine = self.engine;
            let cause = format!("the {engine} engine is at fault, for --engine plain builds this");
            run.failure = Some(anyhow!("{cause}{symptom}"));
        }
        Ok(run)
    }

    /// A fault in an engine looks like one in a tool or a source, until it is tried without.
    fn is_sound_on_the_plain_machine(&self) -> bool {
        let plain = Self { engine: Engine::Plain, ..*self };
        self.engine != plain.engine && plain.run_stages(|_| Ok(())).is_ok_and(|it| it.is_sound())
    }

    fn run_stages(&self, mut done: impl FnMut(&Built) -> Result<()>) -> Result<Run> {
        let Witness { built, map } = stage0_in(self.plan, self.memory.guest, self.engine)?;
        done(&built)?;
        let mut run =
            Run { stages: vec![built], map, scripts: None, difference: None, failure: None };
        if self.until > Stage::Stage0 {
            run.failure = self.self_host(&mut run, done).err();
        }
        Ok(run)
    }

    /// The plan of the image that the tools run on, if that is not the image being built.
    pub fn carrier_plan(&self) -> Result<Option<Plan>> {
        let is_needed = !self.plan.dialect.runs_tools && self.until > Stage::Stage0;
        Ok(is_needed.then(|| Plan::of_dialect(self.carrier, Dialect::DEFAULT)).transpose()?)
    }

    /// Stages 1 and 2. Stage2's tools run on what stage1's tools made: the image itself, or else
    /// their own rebuilding of the carrier.
    fn self_host(&self, run: &mut Run, mut done: impl FnMut(&Built) -> Result<()>) -> Result<()> {
        let Run { stages, scripts, difference, .. } = run;
        let scripts = &*scripts.insert(Scripts::read(self.tools, |script| {
            script.limits.memory = self.memory.host;
            script.engine = self.engine;
        })?);
        let carrier = match self.carrier_plan()? {
            Some(plan) => Some((stage0_unmapped(&plan)?, plan)),
            None => None,
        };
        let own = as_seed(carrier.as_ref().map_or(&stages[0], |(witness, _)| witness));
        let given = self.seed.map(|seed| ImageFile {
            name: format!("the seed {}", seed.name),
            image: seed.image.clone(),
        });
        let on_own = Toolchain { scripts, seed: &own, guest_memory: self.memory.guest };
        let first = Toolchain { seed: given.as_ref().unwrap_or(&own), ..on_own };

        let stage1 = first.build(Stage::Stage1, self.plan, &stages[0], difference);
        let works_on_own = || on_own.build(Stage::Stage1, self.plan, &stages[0], &mut None).is_ok();
        let stage1 = stage1.map_err(|error| match &given {
            Some(seed) if works_on_own() => blame(seed, &error),
            _ => error,
        })?;
        done(&stage1)?;
        stages.push(stage1);
        if self.until == Stage::Stage1 {
            return Ok(());
        }

        let seed = match &carrier {
            Some((witness, plan)) => {
                as_seed(&first.build(Stage::Stage1, plan, witness, difference)?)
            }
            None => as_seed(&stages[1]),
        };
        let second = Toolchain { seed: &seed, ..first };
        let stage2 = second.build(Stage::Stage2, self.plan, &stages[0], difference)?;
        done(&stage2)?;
        stages.push(stage2);
        Ok(())
    }
}

fn as_seed(built: &Built) -> ImageFile {
    ImageFile { name: format!("{}'s image", built.stage), image: built.image.clone() }
}

/// A tool on a faulty seed fails in ways that point at the sources, so the cause is said first.
fn blame(seed: &ImageFile, error: &Error) -> Error {
    let seed = &seed.name;
    anyhow!("{seed} cannot run the tools, which work on stage0's image. On the seed:\n{error:#}")
}

impl Run {
    /// Whether every stage was built, and came out the same.
    fn is_sound(&self) -> bool {
        self.difference.is_none() && self.failure.is_none()
    }

    /// The run, if it tells whether the stages agree. A failure after a difference does not spoil
    /// that: wrong output often cannot run.
    pub fn conclusive(self) -> Result<Self> {
        match self {
            Self { failure: Some(error), difference: None, .. } => Err(error),
            _ => Ok(self),
        }
    }

    /// Stage0.
    pub fn witness(&self) -> &Built {
        &self.stages[0]
    }

    /// The kernel and the image of each stage, under their file names.
    pub fn images(&self) -> impl Iterator<Item = (String, &Image)> {
        self.stages.iter().flat_map(|Built { stage, kernel, image, .. }| {
            [(format!("{stage}/{KERNEL_FILE}"), kernel), (format!("{stage}/{IMAGE_FILE}"), image)]
        })
    }

    /// [`Self::images`], as files.
    pub fn stage_files(&self) -> Vec<(String, Vec<u8>)> {
        self.images().map(|(name, image)| (name, image.to_bytes())).collect()
    }
}
