//! Unu, on any bytes.

use std::sync::LazyLock;

use retro_bootstrap::internal::diagnostic::Diagnostic;
use retro_bootstrap::internal::source::Source;
use retro_bootstrap::internal::tool::{Argument, Script, Tool};
use retro_bootstrap::internal::unu::{self, Code};

use super::twins::{assert_refused, assert_warned, checkout, run_script};
use super::{assert_fit_for_a_terminal, is_for_the_twin, samples};

static TWIN: LazyLock<Script> = LazyLock::new(|| Tool::Unu.script(&checkout()).unwrap());

pub fn seeds() -> Vec<Vec<u8>> {
    let untidy = "\u{feff}a\r\n ~~~~\t\r\nb\rc\n\n```\nd\n```\n~~~ e\n~~~";
    let wide = untidy.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let real = samples::plan().extend.into_iter().map(|source| source.bytes);
    real.chain([untidy.into(), untidy.replace('\n', "\r").into(), wide]).collect()
}

pub fn check(input: &[u8]) {
    let source = Source::new("f", input);
    for tests in [false, true] {
        let result = match is_for_the_twin(input) {
            true => both(&source, tests),
            false => unu::extract(&source, tests),
        };
        match result {
            Ok(code) => assert_taken_from(input, &code),
            Err(fault) => assert_fit_for_a_terminal(&fault.to_string()),
        }
    }
}

/// Each line of code is the line of the file that has its number.
fn assert_taken_from(file: &[u8], code: &Code) {
    let lines: Vec<_> = file.split(|&byte| byte == b'\n').collect();
    assert!(code.lines().is_sorted_by(|a, b| a.number < b.number));
    for line in code.lines() {
        let whole = lines[line.number - 1];
        assert_eq!(line.text, whole.strip_suffix(b"\r").unwrap_or(whole));
    }
    let is_plain = |byte| !b"\0\t\n\r ".contains(byte);
    assert!(code.tokens().all(|it| !it.text.is_empty() && it.text.iter().all(is_plain)));
}

/// What both versions make of a file.
pub fn both(source: &Source, tests: bool) -> Result<Code<'_>, Diagnostic> {
    let arguments = [Argument::Text("-t"), Argument::Input(source)];
    let outcome = run_script(&TWIN, &arguments[usize::from(!tests)..]);
    let code = unu::extract(source, tests)
        .inspect_err(|fault| assert_refused(&outcome, &fault.to_string()))?;
    assert_warned(&outcome, &code.warnings);
    let lines = code.lines().flat_map(|line| line.text.iter().chain(b"\n"));
    assert_eq!(outcome.output, lines.copied().collect::<Vec<_>>());
    Ok(code)
}
