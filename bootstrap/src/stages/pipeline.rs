//! Builds the image once a stage, and compares each stage with the first.

use std::sync::Arc;

use anyhow::{Error, Result, anyhow};
use nga_engine::Engine;
use retro_source::plan::Plan;
use retro_source::{Dialect, ImageFile};

use super::run::{Carrier, Run};
use super::shared::SharedWork;
use super::stage::{Built, MemorySizes, Mismatch, RanOn, Stage};
use super::threads;
use super::toolchain::{Scripts, Toolchain};
use super::witness::{OtherToolchain, Stage0Build};
use crate::files::tree::Tree;

/// What to build.
#[derive(Clone, Copy, Debug)]
pub struct Pipeline<'a> {
    /// The sources of the image.
    pub plan: &'a Plan,
    /// The tree that holds the tools.
    pub tools: &'a Tree,
    /// The tree whose default dialect carries the tools, if the plan's own image cannot run them.
    pub carrier: &'a Tree,
    /// The image that stage1's tools run on, if not stage0's.
    pub seed: Option<&'a ImageFile>,
    /// The last stage.
    pub until: Stage,
    /// The sizes of the machines.
    pub memory: MemorySizes,
    /// What runs the tools of stages 1 and 2. Stage0 always runs on the plain machine.
    pub engine: Engine,
    /// Whether the map's file is sure to be needed, and so is made beside stages 1 and 2.
    pub needs_map: bool,
    /// What the other pipelines of this command have built.
    pub shared: Option<&'a SharedWork>,
}

impl<'a> Pipeline<'a> {
    /// All three stages of a plan, with the tools of a tree and no seed.
    pub fn new(plan: &'a Plan, tree: &'a Tree) -> Self {
        Self {
            plan,
            tools: tree,
            carrier: tree,
            seed: None,
            until: Stage::Stage2,
            memory: MemorySizes::DEFAULT,
            engine: Engine::default(),
            needs_map: false,
            shared: None,
        }
    }

    /// Builds the stages. `done` sees each as soon as it is there.
    ///
    /// Once stage0 is built there is a [`Run`], however the rest goes.
    pub fn run(&self, done: impl FnMut(&Built) -> Result<()>) -> Result<Run> {
        let mut run = self.run_stages(done)?;
        if run.unsound_stage().is_some_and(|stage| self.is_sound_on_the_plain_machine(stage)) {
            let symptom = run.failure.map(|error| format!(":\n{error:#}")).unwrap_or_default();
            let engine = self.engine;
            let cause = format!("the {engine} engine is at fault, for --engine plain builds this");
            run.failure = Some(anyhow!("{cause}{symptom}"));
        }
        Ok(run)
    }

    /// A fault in an engine looks like one in a tool or a source, until it is tried without.
    fn is_sound_on_the_plain_machine(&self, until: Stage) -> bool {
        let plain = Self { until, engine: Engine::Plain, needs_map: false, shared: None, ..*self };
        self.engine != plain.engine
            && plain.run_stages(|_| Ok(())).is_ok_and(|it| it.unsound_stage().is_none())
    }

    fn run_stages(&self, mut done: impl FnMut(&Built) -> Result<()>) -> Result<Run> {
        let stage0 = self.stage0(self.plan)?;
        done(&stage0.built)?;
        let mut later = LaterStages::new(self, &stage0.built);
        let (scripts, _) = threads::join(
            || (self.until > Stage::Stage0).then(|| later.build(done)),
            || {
                threads::give_way();
                self.needs_map.then(|| stage0.maps(self.engine).file())
            },
        );
        let (scripts, failure) = scripts.unwrap_or_default();
        let LaterStages { built, carrier, difference, .. } = later;
        let mut run = Run { scripts, carrier, difference, failure, ..Run::of(stage0, self.engine) };
        run.stages.extend(built);
        Ok(run)
    }

    fn our_stage0(&self) -> Result<(Plan, Arc<Stage0Build>)> {
        let plan = Plan::of_dialect(self.carrier, Dialect::DEFAULT)?;
        let stage0 = self.stage0(&plan)?;
        Ok((plan, stage0))
    }

    fn stage0(&self, plan: &Plan) -> Result<Arc<Stage0Build>> {
        let build =
            || Stage0Build::build(plan, self.memory, OtherToolchain::default()).map(Arc::new);
        self.shared.map_or_else(build, |shared| shared.stage0.get(plan.clone(), build))
    }
}

/// Stages 1 and 2, while they are built. Stage2's tools run on what stage1's tools made: the image
/// itself, or else their own rebuilding of the carrier.
struct LaterStages<'a> {
    pipeline: &'a Pipeline<'a>,
    witness: &'a Built,
    built: Vec<Built>,
    carrier: Option<Carrier>,
    difference: Option<Mismatch>,
}

impl<'a> LaterStages<'a> {
    fn new(pipeline: &'a Pipeline, witness: &'a Built) -> Self {
        Self { pipeline, witness, built: Vec::new(), carrier: None, difference: None }
    }

    /// Gives the tools, if they could be read, and what stopped the work.
    fn build(
        &mut self,
        done: impl FnMut(&Built) -> Result<()>,
    ) -> (Option<Scripts>, Option<Error>) {
        let Pipeline { tools, memory, engine, .. } = *self.pipeline;
        match Scripts::read(tools, memory.host, engine) {
            Ok(scripts) => {
                let failure = self.build_with(&scripts, done).err();
                (Some(scripts), failure)
            }
            Err(error) => (None, Some(error)),
        }
    }

    fn build_with(
        &mut self,
        scripts: &Scripts,
        mut done: impl FnMut(&Built) -> Result<()>,
    ) -> Result<()> {
        for stage in [Stage::Stage1, Stage::Stage2] {
            if stage <= self.pipeline.until {
                let built = match self.given_seed().filter(|_| stage == Stage::Stage1) {
                    Some(seed) => self.on_seed(scripts, &seed)?,
                    None => self.on_own_or_carrier(scripts, stage)?,
                };
                done(&built)?;
                self.built.push(built);
            }
        }
        Ok(())
    }

    fn given_seed(&self) -> Option<ImageFile> {
        let ImageFile { name, image } = self.pipeline.seed?;
        Some(ImageFile { name: format!("the seed {name}"), image: image.clone() })
    }

    /// Stage1 on a seed that the user chose, for which nothing stands in. A tool on a faulty seed
    /// fails in ways that point at the sources, so the cause is said first.
    fn on_seed(&mut self, scripts: &Scripts, seed: &ImageFile) -> Result<Built> {
        let error = match self.on(scripts, Stage::Stage1, seed) {
            Ok(built) => return Ok(Built { ran_on: RanOn::Seed, ..built }),
            Err(error) => error,
        };
        let mut unseeded = Self::new(self.pipeline, self.witness);
        let Ok(built) = unseeded.on_own_or_carrier(scripts, Stage::Stage1) else {
            return Err(error);
        };
        let (seed, other) =
            (&seed.name, if built.ran_on == RanOn::Own { "stage0's" } else { "our" });
        Err(anyhow!(
            "{seed} cannot run the tools, which work on {other} image. On the seed:\n{error:#}"
        ))
    }

    /// Our own image carries the tools only if they fail on the image of the stage before, and the
    /// failure is that image's: they have made nothing wrong yet, and they work on ours.
    fn on_own_or_carrier(&mut self, scripts: &Scripts, stage: Stage) -> Result<Built> {
        if !self.pipeline.plan.dialect.runs_tools || self.carrier.is_some() {
            return self.on_carrier(scripts, stage);
        }
        let previous = self.built.last().unwrap_or(self.witness).as_seed();
        let error = match self.on(scripts, stage, &previous) {
            Err(error) if self.difference.is_none() && !self.is_ours(&previous) => error,
            outcome => return outcome,
        };
        match (self.on_carrier(scripts, stage), &mut self.carrier) {
            (Ok(built), Some(carrier)) => {
                carrier.reason = Some(error);
                Ok(built)
            }
            _ => {
                self.carrier = None;
                Err(error)
            }
        }
    }

    fn is_ours(&self, seed: &ImageFile) -> bool {
        self.pipeline.our_stage0().is_ok_and(|(_, ours)| ours.built.image == seed.image)
    }

    fn on_carrier(&mut self, scripts: &Scripts, stage: Stage) -> Result<Built> {
        let (plan, ours) = self.pipeline.our_stage0()?;
        let stage0 = &ours.built;
        let mut seed = stage0.as_seed();
        if stage == Stage::Stage2 {
            let first = self.given_seed().unwrap_or(seed);
            seed = self.with_tools(scripts, Stage::Stage1, &first, (&plan, stage0))?.as_seed();
        }
        self.carrier.get_or_insert(Carrier { plan, image: stage0.image.clone(), reason: None });
        Ok(Built { ran_on: RanOn::Carrier, ..self.on(scripts, stage, &seed)? })
    }

    fn on(&mut self, scripts: &Scripts, stage: Stage, seed: &ImageFile) -> Result<Built> {
        self.with_tools(scripts, stage, seed, (self.pipeline.plan, self.witness))
    }

    /// Builds a plan with the tools on `seed`, and notes how that differs from its witness.
    fn with_tools(
        &mut self,
        scripts: &Scripts,
        stage: Stage,
        seed: &ImageFile,
        (plan, witness): (&Plan, &Built),
    ) -> Result<Built> {
        let Pipeline { memory, engine, shared, .. } = *self.pipeline;
        let toolchain = Toolchain { scripts, seed, memory, engine };
        let mut build = || toolchain.build(stage, plan, witness, &mut self.difference);
        let built = match shared.filter(|_| stage == Stage::Stage1) {
            Some(shared) => shared.stage1.get((plan.clone(), seed.image.clone()), build)?,
            None => build()?,
        };
        self.difference = self.difference.take().or_else(|| built.mismatch(witness));
        Ok(built)
    }
}
