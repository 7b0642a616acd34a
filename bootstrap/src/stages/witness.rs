//! Stage0, the witness: the one build that runs no earlier image and no engine.

use std::time::Instant;

use anyhow::Result;
use nga_engine::Engine;
use nga_host::{Cell, Image};

use super::mapping;
use super::stage::{Built, Stage};
use retro_analysis::map::Map;
use retro_source::ImageFile;
use retro_source::diagnostic::Diagnostic;
use retro_source::extend::{Extended, Guest, Quirks, extend_with};
use retro_source::muri::{self, Assembly, CellKind};
use retro_source::plan::Plan;

/// What stage0 made, with what it learned about the sources on the way.
#[derive(Debug)]
pub struct Witness {
    /// The kernel and the image.
    pub built: Built,
    /// What lies where in them.
    pub map: Map,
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
    stage0_in(plan, Guest::DEFAULT.memory, Engine::Fused)
}

/// As [`stage0`], in so many cells of memory, and with the engine that is to help make the map.
pub fn stage0_in(plan: &Plan, memory: usize, map_engine: Engine) -> Result<Witness> {
    Ok(mapped(plan, memory, Habits::default(), map_engine)?.witness)
}

/// As [`stage0`], in the manner of another toolchain.
pub fn imitate(plan: &Plan, habits: Habits) -> Result<Imitation> {
    mapped(plan, Guest::DEFAULT.memory, habits, Engine::Fused)
}

/// As [`stage0`], without the map, which takes a second build.
pub fn stage0_unmapped(plan: &Plan) -> Result<Built> {
    Ok(build(plan, Guest::DEFAULT.memory, Habits::default())?.0)
}

fn mapped(plan: &Plan, memory: usize, habits: Habits, map_engine: Engine) -> Result<Imitation> {
    let (built, assembly, extended) = build(plan, memory, habits)?;
    let map = mapping::map(plan, &assembly, extended.as_ref(), habits.quirks, map_engine);
    let unknown = extended.map(|it| it.unknown).unwrap_or_default();
    Ok(Imitation { witness: Witness { built, map }, unknown })
}

fn build(
    plan: &Plan,
    memory: usize,
    habits: Habits,
) -> Result<(Built, Assembly, Option<Extended>)> {
    let start = Instant::now();
    let mut assembly = muri::assemble(&plan.kernel)?;
    if habits.signed_strings {
        sign_strings(&mut assembly);
    }
    let kernel = Image::new(assembly.cells.clone());
    let base = ImageFile { name: "the assembled kernel".into(), image: kernel.clone() };
    let guest = Guest { memory, ..Guest::DEFAULT };
    let extended = (!plan.extend.is_empty())
        .then(|| extend_with(&base, &plan.extend, guest, habits.quirks, &|it| Box::new(it)));
    let extended = extended.transpose()?;
    let mut remarks: Vec<_> = assembly.warnings.iter().map(ToString::to_string).collect();
    let (mut image, mut bundles) = (base.image, 0);
    if let Some(extended) = &extended {
        remarks.extend(String::from_utf8_lossy(&extended.output).lines().map(String::from));
        remarks.extend(extended.warnings.iter().map(ToString::to_string));
        (image, bundles) = (extended.image.clone(), extended.bundles);
    }
    let time = start.elapsed();
    Ok((Built { stage: Stage::Stage0, kernel, image, time, bundles, remarks }, assembly, extended))
}

fn sign_strings(assembly: &mut Assembly) {
    for (cell, origin) in assembly.cells.iter_mut().zip(&assembly.origins) {
        if origin.is_some_and(|it| it.kind == CellKind::String) {
            *cell = Cell::from(*cell as i8);
        }
    }
}
