//! Finds mistakes in a program without letting it touch anything.
//!
//! The image itself compiles the program, so its own sigils and macros work. `load` runs that in a
//! closed world, `steps` and `index` tie each token to the word that it means and the cells that it
//! laid down, and then `spelling`, `stacks` and `strings` each look for their kind of mistake.

mod built_in;
mod claim;
mod depths;
mod index;
mod judge;
mod load;
mod model;
mod recorder;
mod shadow;
pub mod show;
mod spelling;
mod stacks;
mod steps;
mod strings;
mod syntax;
mod view;

use anyhow::{Result, ensure};
use nga_host::Cell;
use retro_analysis::effects::Effects;
use retro_source::diagnostic::file_name;

pub use built_in::{BuiltIn, built_in_source};
pub use claim::Claim;
use index::{Body, Index};
use load::Loaded;
pub use load::{FUEL, Request};
pub use model::{Checked, Definition, File, Finding, Kind, Problem, Role, Skipped, Span, Token};
pub use stacks::claim_of_entry;
use steps::Steps;
use syntax::Syntax;

/// Loads and checks a program.
///
/// # Errors
///
/// A file that is named cannot be read or is not text, the image is unsound, loading does not end, or
/// the program breaks the dictionary for no cause that is found.
pub fn check(request: &Request) -> Result<Checked> {
    let dialect = request.dialect;
    let Loaded { recorder, cells, built_in, own, patched, is_library, chain_loops } =
        load::load(request)?;
    let codes = recorder.programs.iter().flat_map(|it| it.1.code());
    let mut warnings: Vec<_> = codes.flat_map(|it| it.warnings).map(|it| it.to_string()).collect();
    let steps = Steps::new(recorder, &own, Syntax::of(dialect));
    let heap = 0..(cells.len() as Cell).saturating_mul(dialect.style.addresses_per_cell());
    let mut index = Index::new(steps, &built_in, heap);

    let standard = if is_library { [&built_in[..], &own].concat() } else { built_in };
    let mut effects = Effects::new(&cells, dialect, &standard);
    own.iter().filter(|it| !it.is_data).for_each(|it| effects.add_word(it.xt));
    let mut spelling = spelling::check(&index);
    let is_patched =
        |body: &&Body| !body.is_hook && patched.contains(&index.headers[body.definition].xt);
    spelling.spoiled.extend(index.bodies.iter().filter(is_patched).map(|body| body.name));
    spelling.spoiled.sort_unstable();
    let stacks = stacks::check(&mut index, &mut effects, &spelling.spoiled, dialect);
    depths::annotate(&mut index, &stacks.behaviours, &cells);
    let strings = strings::check(&index, &stacks.behaviours);

    let mut findings = [spelling.findings, stacks.findings, strings].concat();
    findings.sort_by_key(|it| (it.span, it.problem));
    findings.dedup_by_key(|it| (it.span, it.problem));
    ensure!(
        !chain_loops || !findings.is_empty(),
        "{}: the program makes the dictionary's chain loop, so the check is given up",
        request.files.last().map(|it| file_name(it)).unwrap_or_default()
    );
    warnings.extend(spelling.warnings);
    let Index { steps, definitions, .. } = index;
    Ok(Checked {
        dialect,
        files: steps.files,
        definitions,
        findings,
        skipped: spelling.skipped,
        warnings,
    })
}
