//! Muri, on any bytes.

use nga_host::Cell;
use retro_source::Source;
use retro_source::bundle::Bundle;
use retro_source::muri::{self, Assembly, CellKind};

use super::twins::both_muri;
use super::{assert_fit_for_a_terminal, is_for_the_twin, samples};

/// Divides an input into files.
const FILE_SEPARATOR: u8 = 0x1c;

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
    match if is_for_the_twin(input) { both_muri(&sources) } else { muri::assemble(&sources) } {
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
