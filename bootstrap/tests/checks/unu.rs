//! Unu, on any bytes.

use retro_source::Source;
use retro_source::unu::{self, Code};

use super::twins::both_unu;
use super::{assert_fit_for_a_terminal, is_for_the_twin, samples};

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
            true => both_unu(&source, tests),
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
