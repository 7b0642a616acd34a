//! Muri in Rust and in RETRO: the same cells, warnings and refusals.

use crate::checks::twins::{assert_refused, both_muri, one_of, run, seeded};
use nga_host::OPCODES;
use proptest::collection::vec;
use proptest::prelude::*;
use retro_bootstrap::stages::script::Argument;
use retro_bootstrap::stages::tool::Tool;
use retro_source::Source;
use retro_source::muri::CellKind;

fn file(name: &str, code: impl AsRef<[u8]>) -> Source {
    Source::new(name, [b"~~~\n", code.as_ref(), b"\n~~~\n"].concat())
}

fn cells(code: &str) -> Result<Vec<i32>, String> {
    both_muri(&[file("f", code)]).map(|it| it.cells).map_err(|fault| fault.to_string())
}

#[test]
fn each_directive_lays_down_its_cells() {
    let table: &[(&str, &[i32])] = &[
        ("i lica....\ni ........\ni ..li\ni ha\ni en", &[2049, 0, 256, 26, 26]),
        ("i lilica....\ni feca..\ni ju. and why", &[0x08_0101, 0x080f, 7]),
        ("d -12\nd 007 agent\nd 2147483647\nd -2147483648", &[-12, 7, i32::MAX, i32::MIN]),
        ("r b\n: a # first\n- a\n: b\nr a\t#again", &[2, 1, 1]),
        (": prefix:#\n: #\nd 1\n: caf\u{e9}\nr #\nr caf\u{e9}", &[1, 0, 1]),
        ("s a #\ns\ns  \u{e9} ", &[97, 32, 35, 0, 0, 32, 195, 169, 32, 0]),
        ("c x\nc\n# y\n#z\n\n \t\n\td\t5\r", &[5]),
        ("o 2 skip\nd 1\n* 2 spare\n* 0\no 9", &[0, 0, 1, 0, 0]),
        ("d 1\nd 2\nd 3\no 0\n* 1\nd 9", &[0, 9, 3]),
        (
            "d 7\n: x\nD a x y\n: y\nD b y x",
            &[7, 0, 1, 12, 0, 0, 0, 0, 0, 0, 97, 0, 1, 12, 1, 0, 0, 0, 0, 0, 0, 98, 0],
        ),
    ];
    for (code, expected) in table {
        assert_eq!(cells(code).as_deref(), Ok(*expected), "{code}");
    }
}

#[test]
fn every_opcode_has_the_number_that_the_machine_gives_it() {
    let code = OPCODES.map(|name| format!("i {name}\n")).concat();
    assert_eq!(cells(&code), Ok((0..30).collect()));
}

#[test]
fn faults_are_refused_with_line_and_text() {
    let table = [
        ("i lixx....", "2: unknown opcode `xx` in `lixx....`"),
        ("i LI", "2: unknown opcode `LI` in `LI`"),
        ("i lic.....", "2: unknown opcode `c` in `lic.....`"),
        ("i lililililili", "2: more than four opcodes in `lililililili`"),
        ("i judu....", "2: only `..` may follow ju, ca, cc, re or zr in `judu....`"),
        ("i zr..du", "2: only `..` may follow ju, ca, cc, re or zr in `zr..du`"),
        ("d 1\nr nowhere\nr nowhere", "3: undefined label `nowhere`"),
        ("r a\n: a\n: a", "4: label `a` is defined twice, first at f:3"),
        ("d 12abc", "2: malformed number `12abc`"),
        ("d -", "2: malformed number `-`"),
        ("d 4294967296", "2: the number `4294967296` does not fit in 32 bits"),
        ("d 2147483648", "2: the number `2147483648` does not fit in 32 bits"),
        ("d -2147483649", "2: the number `-2147483649` does not fit in 32 bits"),
        ("x 1", "2: unknown directive `x`"),
        ("call x", "2: unknown directive `call`"),
        ("D a b", "2: a value is missing after `D`"),
        (": a b", "2: unexpected `b` after the name; a comment starts with #"),
        ("o 2000000000", "2: `2000000000` is not between 0 and the limit of 524288 cells"),
        ("* 2000000000", "2: `2000000000` is not between 0 and the limit of 524288 cells"),
        ("* -1", "2: `-1` is not between 0 and the limit of 524288 cells"),
        ("o 524287\nd 1\nd 2", "4: the image grows past the limit of 524288 cells"),
        ("r \x1b[2J\u{9b}\u{e9}", "2: undefined label `\\x1b[2J\\xc2\\x9b\u{e9}`"),
        ("x 1\n\0", "2: unknown directive `x`"),
        ("d 1\rd 2", "2: lines end in CR alone; save the file with LF or CRLF line ends"),
        ("d\u{a0}1", "2: unknown directive `d\u{a0}1` (with a no-break space)"),
        ("d \u{2013}1", "2: malformed number `\u{2013}1` (with a long dash)"),
        ("r \u{201c}a\u{200b}", "2: undefined label `\u{201c}a\u{200b}` (with a curly quote)"),
        ("r a\u{200b}", "2: undefined label `a\u{200b}` (with a zero-width space)"),
        ("\u{feff}d 1", "2: unknown directive `\u{feff}d` (with a byte-order mark)"),
        ("\x0c", "2: unknown directive `\\x0c` (with a form feed)"),
        ("d 1\x1a", "2: malformed number `1\\x1a` (with a Ctrl-Z)"),
    ];
    for (code, message) in table {
        assert_eq!(cells(code), Err(format!("f:{message}")));
    }
    let clipped = format!("f:2: undefined label `{}...`", "n".repeat(60));
    assert_eq!(cells(&format!("r {}", "n".repeat(5000))), Err(clipped));
}

#[test]
fn files_are_one_text_and_each_cell_knows_its_line() {
    let sources = [file("a", "i liju\nr main"), file("b", "o 3\n: main\nd 1\ns")];
    let assembly = both_muri(&sources).unwrap();
    assert_eq!(assembly.cells, [1793, 3, 0, 1, 0]);
    let origins = assembly.origins.iter().map(|origin| origin.map(|o| (o.file, o.line, o.kind)));
    let expected = [
        Some((0, 2, CellKind::Bundle)),
        Some((0, 3, CellKind::Reference)),
        None,
        Some((1, 4, CellKind::Number)),
        Some((1, 5, CellKind::String)),
    ];
    assert_eq!(origins.collect::<Vec<_>>(), expected);
    let main = &assembly.labels[0];
    assert_eq!((main.name.as_str(), main.address, main.file, main.line), ("main", 3, 1, 3));
}

#[test]
fn the_limits_are_exact() {
    assert_eq!(cells("* 524287\nd 1").unwrap().len(), 524_288);
    let labels: String = (0..65_536).map(|n| format!(": {n}\n")).collect();
    let message = "f:65538: more labels than the limit of 65536";
    assert_eq!(cells(&(labels + "r more")), Err(message.into()));
}

/// The most labels, the longest names, the largest image, and a run for every cell laid down.
#[test]
fn a_source_at_every_limit_at_once_fits_the_machine() {
    let labels: String = (0..65_535).map(|n| format!(": {n:016}\n")).collect();
    let image = format!("o 0\n{}", format!("s {}\n", "x".repeat(65_535)).repeat(8)).repeat(2);
    assert_eq!(
        cells(&format!("{labels}: {:16}\n{image}", u64::pow(10, 15))).unwrap().len(),
        524_288
    );
    let message = "f:65537: more bytes in the labels' names than the limit of 1048576";
    assert_eq!(cells(&format!("{labels}: {}", u64::pow(10, 16))), Err(message.into()));
    let message = "f:7: more cells are laid down than the limit of 1048576";
    assert_eq!(cells("* 524288\no 0\n* 524288\no 0\n* 0\nd 1"), Err(message.into()));
}

#[test]
fn the_command_wants_an_output_and_a_file() {
    assert_refused(&run(Tool::Muri, &[Argument::Output]), "usage: muri.retro OUTPUT FILE...");
}

fn joined(parts: impl Strategy<Value = Vec<Vec<u8>>>) -> impl Strategy<Value = Vec<u8>> {
    parts.prop_map(|parts| parts.concat())
}

/// A line that assembles, given the labels `a`, `b` and `c#`.
fn valid_line() -> impl Strategy<Value = Vec<u8>> {
    let statement = prop_oneof![
        "i[ \t](li|du|fe|ad|ii|ha|\\.\\.){0,3}(ju|ca|cc|re|zr|sh)\\.{0,9}( why)?",
        any::<i32>().prop_map(|n| format!("d {n}")),
        "[r-] {1,2}(a|b|c#)( # note)?",
        "[sc#]( [ -~\u{e9}\t]{0,20})?",
        "[o*] [0-9]{1,2}( why)?",
        "D [!-~]{1,5} (a|b) (b|c#)",
        "",
    ];
    ("[ \t]?", statement, "\r?\n").prop_map(|(indent, text, end)| (indent + &text + &end).into())
}

/// A line that is likely to be faulty.
fn wild_line() -> impl Strategy<Value = Vec<u8>> {
    let value = prop_oneof![
        joined(vec(one_of(b"li|ju|zr|..|.|ha|x|Li|nn"), 0..6)),
        joined(vec(one_of(b"-|+|0|7|8|9|214748364|52428|x"), 0..4)),
        joined(vec(one_of(b"a|b| | |\t|\r|#|\0"), 0..6)),
        joined(vec(
            one_of(b"\xc2|\xc3|\xe0|\xed|\xf0|\xf4|\xf5|\x80|\x90|\xa0|\xbf|\x7f|\x1b|abcdefghi"),
            0..40
        )),
        joined(vec(one_of(b"\xe2\x80|\xef\xbb|\x8b|\x94|\x99|\x9a|\x9d|\xbf|\x1a|a"), 0..6)),
    ];
    (one_of(b"i |i |d |d |r |: |o |* |D |s|x |"), value).prop_map(|(a, b)| [a, b].concat())
}

#[test]
fn sources_that_lay_down_no_cells_are_refused_with_any_near_fence() {
    for (text, explanation) in [
        ("", "f: warning: no code found"),
        (
            "````\nd 1\n````\n",
            "f:1: warning: no code found; code goes between ~~~ lines, and ``````",
        ),
        ("~~~muri\nd 1\n~~~\n", "f:1: warning: `~~~muri` opens no block"),
        ("~~~\n: label\no 9\n* 0\n~~~\n", ""),
    ] {
        let fault = both_muri(&[Source::new("f", text)]).unwrap_err().to_string();
        assert!(
            fault.starts_with("f: nothing to assemble: the file lays down no cells"),
            "{fault}"
        );
        assert!(fault.contains(explanation), "{fault}");
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_twins_agree_on_valid_and_untidy_text(
        parts in prop::array::uniform3(joined(vec(valid_line(), 0..12))),
    ) {
        let [a, b, c] = parts;
        let first = file("first", [&a[..], b": a\n", &b, b": b"].concat());
        let unclosed = Source::new("second", [b"~~~\n", &c[..], b": c#"].concat());
        prop_assert_eq!(both_muri(&[first, unclosed]).unwrap().warnings.len(), 1);
    }
}

proptest! {
    #![proptest_config(seeded(192))]

    #[test]
    fn the_twins_agree_on_faulty_text(before in joined(vec(valid_line(), 0..3)), line in wild_line()) {
        let _ = both_muri(&[file("first", ": a\n: b\n: c#"), file("second", [before, line].concat())]);
    }
}
