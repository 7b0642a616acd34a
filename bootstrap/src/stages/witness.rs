//! Stage0, the witness: the one build that runs no earlier image and no engine.

use std::time::Instant;

use anyhow::Result;
use nga_host::Image;

use super::extend::{Extended, Guest, extend};
use super::mapping;
use super::muri::{self, Assembly};
use super::stage::{Built, Stage};
use crate::image::file::ImageFile;
use crate::image::map::Map;
use crate::source::plan::Plan;

/// What stage0 made, with what it learned about the sources on the way.
#[derive(Debug)]
pub struct Witness {
    /// The kernel and the image.
    pub built: Built,
    /// What lies where in them.
    pub map: Map,
}

/// Builds a plan with Rust muri and the plain machine alone.
pub fn stage0(plan: &Plan) -> Result<Witness> {
    stage0_in(plan, Guest::DEFAULT)
}

/// As [`stage0`], in a machine of the caller's choice.
pub fn stage0_in(plan: &Plan, guest: Guest) -> Result<Witness> {
    let (built, assembly, extended) = build(plan, guest)?;
    Ok(Witness { built, map: mapping::map(plan, &assembly, extended.as_ref()) })
}

/// As [`stage0`], without the map, which takes a second build.
pub fn stage0_unmapped(plan: &Plan) -> Result<Built> {
    Ok(build(plan, Guest::DEFAULT)?.0)
}

fn build(plan: &Plan, guest: Guest) -> Result<(Built, Assembly, Option<Extended>)> {
    let start = Instant::now();
    let assembly = muri::assemble(&plan.kernel)?;
    let kernel = Image::new(assembly.cells.clone());
    let base = ImageFile { name: "the assembled kernel".into(), image: kernel.clone() };
    let extended = (!plan.extend.is_empty()).then(|| extend(&base, &plan.extend, guest));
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
