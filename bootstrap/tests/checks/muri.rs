//! Muri, on any bytes.

use std::sync::LazyLock;

use nga_host::{Cell, Image};
use retro_bootstrap::internal::bundle::Bundle;
use retro_bootstrap::internal::diagnostic::Diagnostic;
use retro_bootstrap::internal::muri::{self, Assembly, CellKind};
use retro_bootstrap::internal::source::Source;
use retro_bootstrap::internal::tool::{Argument, Script, Tool};

use super::twins::{assert_refused, assert_warned, checkout, run_script};
use super::{assert_fit_for_a_terminal, is_for_the_twin, samples};

/// Divides an input into files.
const FILE_SEPARATOR: u8 = 0x1c;

static TWIN: LazyLock<Script> = LazyLock::new(|| Tool::Muri.script(&checkout()).unwrap());

pub fn seeds() -> Vec<Vec<u8>> {
    let untidy =
        "~~~\r\n- a # b\no 9\n\td -2147483648\n~~~\n\x1c~~~\nc d\ni ha\no 0\n: a\ns \u{e9}";
    let mut seeds: Vec<_> = samples::plan().kernel.into_iter().map(|it| it.bytes).collect();
    seeds.extend([seeds.join(&FILE_SEPARATOR), samples::TINY_KERNEL.into(), untidy.into()]);
    seeds
}

pub fn check(input: &[u8]) {
    let files = input.splitn(16, |&byte| byte == FILE_SEPARATOR).enumerate();
    let sources: Vec<_> = files.map(|(n, bytes)| Source::new(format!("f{n}"), bytes)).collect();
    match if is_for_the_twin(input) { both(&sources) } else { muri::assemble(&sources) } {
        Ok(assembly) => assert_explained(&assembly, &sources),
        Err(fault) => assert_fit_for_a_terminal(&fault.to_string()),
    }
}

/// Each cell is of the kind that its origin says, and comes from a line that can lay such a one.
fn assert_explained(Assembly { cells, origins, .. }: &Assembly, sources: &[Source]) {
    let directives = |source: &Source| -> Vec<_> {
        let lines = source.bytes.split(|&byte| byte == b'\n');
        lines.map(|line| line.trim_ascii_start().first().copied()).collect()
    };
    let directives: Vec<_> = sources.iter().map(directives).collect();
    assert_eq!(cells.len(), origins.len());
    // Neighbours that are alike, as those of a `*` are, need one look.
    let mut distinct: Vec<(&Cell, _)> = cells.iter().zip(origins).collect();
    distinct.dedup();
    for (&cell, origin) in distinct {
        let fits = match origin.map(|it| (directives[it.file][it.line - 1], it.kind)) {
            Some((Some(b'i'), CellKind::Bundle)) => Bundle::decode(cell).is_some(),
            Some((Some(b'd'), CellKind::Number)) => true,
            Some((Some(b'r' | b'-' | b'D'), CellKind::Reference)) => (0..=524_288).contains(&cell),
            Some((Some(b's' | b'D'), CellKind::String)) => (0..256).contains(&cell),
            Some((Some(b'*' | b'D'), CellKind::Number)) | None => cell == 0,
            _ => false,
        };
        assert!(fits, "{cell} from {origin:?}");
    }
}

/// What both versions make of the files.
pub fn both(sources: &[Source]) -> Result<Assembly, Diagnostic> {
    let inputs = sources.iter().map(Argument::Input);
    let outcome = run_script(&TWIN, &[vec![Argument::Output], inputs.collect()].concat());
    let assembly = muri::assemble(sources)
        .inspect_err(|fault| assert_refused(&outcome, &fault.to_string()))?;
    assert_warned(&outcome, &assembly.warnings);
    assert_eq!(outcome.product, Some(Image::new(assembly.cells.clone()).to_bytes()));
    Ok(assembly)
}
