//! Stage0, the witness: the one build that runs no earlier image and no engine.

use std::time::Instant;

use anyhow::Result;
use nga_engine::Engine;
use nga_host::{Cell, Image};
use retro_analysis::map::Map;
use retro_source::ImageFile;
use retro_source::diagnostic::Diagnostic;
use retro_source::extend::{Extended, Guest, Quirks, extend_with};
use retro_source::muri::{self, Assembly, CellKind};
use retro_source::plan::Plan;

use super::mapping::Survey;
use super::stage::{Built, RanOn, Stage};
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
    assembly: Assembly,
    extended: Option<Extended>,
    quirks: Quirks,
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
    let unmapped = Unmapped::build(plan, Guest::DEFAULT.memory, habits)?;
    let witness = unmapped.mapped(plan, Engine::Fused);
    Ok(Imitation { witness, unknown: unmapped.extended.map(|it| it.unknown).unwrap_or_default() })
}

/// As [`stage0`], without the map, which takes a second build.
pub fn stage0_unmapped(plan: &Plan) -> Result<Built> {
    Ok(Unmapped::build(plan, Guest::DEFAULT.memory, Habits::default())?.built)
}

impl Unmapped {
    /// Builds a plan, and extends its kernel in so many cells of `memory`.
    pub(super) fn build(plan: &Plan, memory: usize, habits: Habits) -> Result<Self> {
        let (start, quirks) = (Instant::now(), habits.quirks);
        let mut assembly = muri::assemble(&plan.kernel)?;
        if habits.signed_strings {
            sign_strings(&mut assembly);
        }
        let kernel = Image::new(assembly.cells.clone());
        let base = ImageFile { name: "the assembled kernel".into(), image: kernel.clone() };
        let guest = Guest { memory, ..Guest::DEFAULT };
        let extended = (!plan.extend.is_empty())
            .then(|| extend_with(&base, &plan.extend, guest, quirks, &|it| Box::new(it)));
        let extended = extended.transpose()?;
        let mut remarks: Vec<_> = assembly.warnings.iter().map(ToString::to_string).collect();
        let (mut image, mut bundles) = (base.image, 0);
        if let Some(extended) = &extended {
            remarks.extend(String::from_utf8_lossy(&extended.output).lines().map(String::from));
            remarks.extend(extended.warnings.iter().map(ToString::to_string));
            (image, bundles) = (extended.image.clone(), extended.bundles);
        }
        let (stage, ran_on, time) = (Stage::Stage0, RanOn::Nothing, start.elapsed());
        let built = Built { stage, ran_on, kernel, image, time, bundles, remarks };
        Ok(Self { built, assembly, extended, quirks })
    }

    /// Makes the map. That takes a second build, which runs on `engine`.
    pub(super) fn mapped(&self, plan: &Plan, engine: Engine) -> Witness {
        let survey = Survey::of(plan, &self.assembly, self.extended.as_ref(), self.quirks, engine);
        let names: Vec<_> = plan.sources().map(|source| source.name.clone()).collect();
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
