//! Stage0, the witness: the one build that runs no earlier image and no engine.

use std::mem;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use anyhow::Result;
use nga_engine::Engine;
use nga_host::{Cell, Image};
use retro_analysis::Map;
use retro_source::ImageFile;
use retro_source::diagnostic::Diagnostic;
use retro_source::extend::{Guest, Quirks, extend_with};
use retro_source::muri::{self, Assembly, CellKind};
use retro_source::plan::Plan;

use super::finish::Finisher;
use super::mapping::{BuildTrace, MapDraft};
use super::stage::{Built, MemorySizes, RanOn, Stage};
use crate::files::portable::portable_names;

/// What stage0 made, with its map.
#[derive(Debug)]
pub struct Witness {
    /// The kernel and the image.
    pub built: Built,
    /// What lies where in them.
    pub map: Map,
}

/// What stage0 made, with what it saw on the way. Its map takes a second build, and so is made
/// only once it is asked for.
#[derive(Debug)]
pub struct Stage0Build {
    /// The kernel and the image.
    pub built: Built,
    /// The unknown words that were passed over.
    pub unknown: Vec<Diagnostic>,
    plan: Plan,
    trace: BuildTrace,
    maps: OnceLock<Maps>,
}

/// The map of an image, under two sets of names for its sources.
#[derive(Debug)]
pub struct Maps {
    /// With the names that the user knows them by.
    pub local: Map,
    /// With names that hold in any folder, as it is written to a file.
    pub portable: Map,
    file: OnceLock<String>,
}

impl Maps {
    /// The text of that file.
    pub fn file(&self) -> &str {
        self.file.get_or_init(|| self.portable.to_json())
    }
}

/// The ways of another toolchain, in which stage0 can build too.
#[derive(Clone, Copy, Debug, Default)]
pub struct OtherToolchain {
    /// Those of its extend.
    pub quirks: Quirks,
    /// Whether its muri lays down the bytes above 127 of a string as negative numbers.
    pub signed_strings: bool,
}

/// Builds a plan with Rust muri and the plain machine alone, and then maps the image.
pub fn stage0(plan: &Plan) -> Result<Witness> {
    Ok(imitate(plan, OtherToolchain::default())?.with_map())
}

/// Builds stage0 in the manner of another toolchain.
pub fn imitate(plan: &Plan, toolchain: OtherToolchain) -> Result<Stage0Build> {
    Stage0Build::build(plan, MemorySizes::DEFAULT, toolchain)
}

/// As [`stage0`], without the map.
pub fn stage0_unmapped(plan: &Plan) -> Result<Built> {
    Ok(imitate(plan, OtherToolchain::default())?.built)
}

impl Stage0Build {
    /// Assembles, extends and finishes the image of a plan.
    pub(super) fn build(
        plan: &Plan,
        memory: MemorySizes,
        toolchain: OtherToolchain,
    ) -> Result<Self> {
        let (start, quirks) = (Instant::now(), toolchain.quirks);
        let mut assembly = muri::assemble(&plan.kernel)?;
        if toolchain.signed_strings {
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
        let trace = BuildTrace { assembly, growth: Vec::new(), headers: Vec::new(), quirks };
        let mut stage0 =
            Self { built, unknown: Vec::new(), plan: plan.clone(), trace, maps: OnceLock::new() };
        if !plan.extend.is_empty() {
            stage0.extend(memory.guest)?;
        }
        stage0.finish(memory.host)?;
        stage0.built.time = start.elapsed();
        Ok(stage0)
    }

    fn extend(&mut self, memory: usize) -> Result<()> {
        let Self { built, unknown, plan, trace, .. } = self;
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

    fn finish(&mut self, memory: usize) -> Result<()> {
        let Self { built, unknown, plan, trace, .. } = self;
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

    /// Its maps. If they are not made yet, the second build runs on `engine`.
    pub fn maps(&self, engine: Engine) -> &Maps {
        self.maps.get_or_init(|| {
            let Self { built, plan, trace, .. } = self;
            let draft = MapDraft::of(plan, built, trace, engine);
            let sources = plan.sources().chain(built.finish_files.iter().map(|it| &it.source));
            let names: Vec<_> = sources.map(|source| source.name.clone()).collect();
            let (local, portable) = (draft.map(names.clone()), portable_names(plan, &names));
            let portable = if portable == names { local.clone() } else { draft.map(portable) };
            Maps { local, portable, file: OnceLock::new() }
        })
    }

    /// What it made, and the map of that.
    pub fn with_map(self) -> Witness {
        Witness { map: self.maps(Engine::Fused).local.clone(), built: self.built }
    }
}

fn sign_strings(assembly: &mut Assembly) {
    for (cell, origin) in assembly.cells.iter_mut().zip(&assembly.origins) {
        if origin.is_some_and(|it| it.kind == CellKind::String) {
            *cell = Cell::from(*cell as i8);
        }
    }
}
