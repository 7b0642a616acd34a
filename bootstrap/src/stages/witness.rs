//! Stage0, the witness: the one build that runs no earlier image and no engine.

use std::mem;
use std::time::{Duration, Instant};

use anyhow::Result;
use nga_engine::Engine;
use nga_host::{Cell, Image};
use retro_analysis::map::Map;
use retro_source::ImageFile;
use retro_source::diagnostic::Diagnostic;
use retro_source::extend::{Guest, Quirks, extend_with};
use retro_source::muri::{self, Assembly, CellKind};
use retro_source::plan::Plan;

use super::finish::Finisher;
use super::mapping::{Survey, Trace};
use super::stage::{Built, Memory, RanOn, Stage};
use crate::files::portable::portable_names;

/// What stage0 made, with its map.
#[derive(Debug)]
pub struct Witness {
    /// The kernel and the image.
    pub built: Built,
    /// What lies where in them, with the sources named as the user knows them.
    pub map: Map,
    /// The same with names that hold in any folder.
    pub portable_map: Map,
}

/// What stage0 made, with what it saw on the way.
#[derive(Debug)]
pub struct Unmapped {
    /// The kernel and the image.
    pub built: Built,
    trace: Trace,
    /// The unknown words that were passed over.
    unknown: Vec<Diagnostic>,
}

/// The ways of another toolchain, in which stage0 can build too.
#[derive(Clone, Copy, Debug, Default)]
pub struct Habits {
    /// Those of its extend.
    pub quirks: Quirks,
    /// Whether its muri lays down the bytes above 127 of a string as negative numbers.
    pub signed_strings: bool,
}

/// What stage0 made with such habits.
#[derive(Debug)]
pub struct Imitation {
    /// The image and its map.
    pub witness: Witness,
    /// The unknown words that it passed over.
    pub unknown: Vec<Diagnostic>,
}

/// Builds a plan with Rust muri and the plain machine alone, and then maps the image.
pub fn stage0(plan: &Plan) -> Result<Witness> {
    Ok(imitate(plan, Habits::default())?.witness)
}

/// As [`stage0`], in the manner of another toolchain.
pub fn imitate(plan: &Plan, habits: Habits) -> Result<Imitation> {
    let unmapped = Unmapped::build(plan, Memory::DEFAULT, habits)?;
    let witness = unmapped.mapped(plan, Engine::Fused);
    Ok(Imitation { witness, unknown: unmapped.unknown })
}

/// As [`stage0`], without the map, which takes a second build.
pub fn stage0_unmapped(plan: &Plan) -> Result<Built> {
    Ok(Unmapped::build(plan, Memory::DEFAULT, Habits::default())?.built)
}

impl Unmapped {
    /// Assembles, extends and finishes the image of a plan.
    pub(super) fn build(plan: &Plan, memory: Memory, habits: Habits) -> Result<Self> {
        let (start, quirks) = (Instant::now(), habits.quirks);
        let mut assembly = muri::assemble(&plan.kernel)?;
        if habits.signed_strings {
            sign_strings(&mut assembly);
        }
        let kernel = Image::new(assembly.cells.clone());
        let built = Built {
            stage: Stage::Stage0,
            ran_on: RanOn::Nothing,
            image: kernel.clone(),
            kernel,
            unfinished: None,
            finish_files: Vec::new(),
            time: Duration::ZERO,
            bundles: 0,
            remarks: assembly.warnings.iter().map(ToString::to_string).collect(),
        };
        let trace = Trace { assembly, growth: Vec::new(), headers: Vec::new(), quirks };
        let mut stage0 = Self { built, trace, unknown: Vec::new() };
        if !plan.extend.is_empty() {
            stage0.extend(plan, memory.guest)?;
        }
        stage0.finish(plan, memory.host)?;
        stage0.built.time = start.elapsed();
        Ok(stage0)
    }

    fn extend(&mut self, plan: &Plan, memory: usize) -> Result<()> {
        let Self { built, trace, unknown } = self;
        let base = ImageFile { name: "the assembled kernel".into(), image: built.kernel.clone() };
        let guest = Guest { memory, ..Guest::DEFAULT };
        let extended = extend_with(&base, &plan.extend, guest, trace.quirks, &|it| Box::new(it))?;
        built.remarks.extend(String::from_utf8_lossy(&extended.output).lines().map(String::from));
        built.remarks.extend(extended.warnings.iter().map(ToString::to_string));
        (built.image, built.bundles) = (extended.image, extended.bundles);
        trace.add(plan.kernel.len(), extended.growth, extended.headers);
        unknown.extend(extended.unknown);
        Ok(())
    }

    fn finish(&mut self, plan: &Plan, memory: usize) -> Result<()> {
        let Self { built, trace, unknown } = self;
        let keep_going = trace.quirks.keep_going;
        let finisher = Finisher { engine: Engine::Plain, memory, keep_going };
        let Some(finished) = finisher.run(plan, &built.image)? else { return Ok(()) };
        built.remarks.extend(finished.remarks);
        built.unfinished = Some(mem::replace(&mut built.image, finished.image));
        built.finish_files = finished.files;
        trace.add(plan.sources().count(), finished.growth, finished.headers);
        unknown.extend(finished.unknown);
        Ok(())
    }

    /// Makes the map. That takes a second build, which runs on `engine`.
    pub(super) fn mapped(&self, plan: &Plan, engine: Engine) -> Witness {
        let survey = Survey::of(plan, &self.built, &self.trace, engine);
        let sources = plan.sources().chain(self.built.finish_files.iter().map(|it| &it.source));
        let names: Vec<_> = sources.map(|source| source.name.clone()).collect();
        let (map, portable) = (survey.map(names.clone()), portable_names(plan, &names));
        let portable_map = if portable == names { map.clone() } else { survey.map(portable) };
        Witness { built: self.built.clone(), map, portable_map }
    }
}

fn sign_strings(assembly: &mut Assembly) {
    for (cell, origin) in assembly.cells.iter_mut().zip(&assembly.origins) {
        if origin.is_some_and(|it| it.kind == CellKind::String) {
            *cell = Cell::from(*cell as i8);
        }
    }
}
