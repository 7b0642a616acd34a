//! Unu in Rust and in RETRO: the same lines, warnings and refusals.

use crate::checks::twins::{
    assert_refused, assert_warned, both_unu, both_unu_with, checkout, one_of, run, run_script,
    seeded,
};
use proptest::collection::vec;
use proptest::prelude::*;
use retro_bootstrap::files::disk;
use retro_bootstrap::stages::script::{Argument, Script};
use retro_bootstrap::stages::tool::Tool;
use retro_source::Source;
use retro_source::diagnostic::quote;
use retro_source::unu::{self, Fence, Fences, Kind};

const CLEAN: &str = "prose\n~~~\n#1 #2\n\n+\n~~~\nmore\n";
const CODE: &[u8] = b"#1 #2\n\n+\n";
const USAGE: &str = "usage: unu.retro [-t] [-cs|-ce|-ts|-te TEXT] FILE...";
const LINE_LIMIT: usize = 131_071;

/// What both versions make of a file: the code and the warnings, or the refusal.
fn both(bytes: impl Into<Vec<u8>>, tests: bool) -> Result<(Vec<u8>, Vec<String>), String> {
    let source = Source::new("f", bytes);
    let code = both_unu(&source, tests).map_err(|fault| fault.to_string())?;
    let lines = code.lines().flat_map(|line| line.text.iter().chain(b"\n"));
    Ok((lines.copied().collect(), code.warnings.iter().map(ToString::to_string).collect()))
}

fn refusal(bytes: impl Into<Vec<u8>>) -> String {
    both(bytes, false).unwrap_err()
}

#[test]
fn untidy_files_give_the_code_of_the_clean_one() {
    let files: [Vec<u8>; 14] = [
        CLEAN.into(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace("~~~", "\t ~~~~~ \t").into(),
        CLEAN.replace("prose\n", "\u{feff}").into(),
        CLEAN.replace("\nmore\n", "").into(),
        CLEAN.replace("prose", "caf\u{e9}\t\u{2014}").into(),
        [b"caf\xe9 \xff", CLEAN.as_bytes()].concat(),
        CLEAN.replace("prose", &"x".repeat(5000)).into(),
        CLEAN.replace("prose", "code goes in ~~~ fences\n~~~ like this\n~~\n~~~ ~~~").into(),
        CLEAN.replace("prose", "```\n#3\n```").into(),
        CLEAN.replace("prose", "a stray\rCR").into(),
        CLEAN.replace("~~~", "\u{feff}\x0c ~~~\u{a0}\x1a").into(),
        CLEAN.replace("prose", "~~~\u{bb}\n\u{fefe}~~~\n~\u{a0}~~").into(),
        [b"\xa0~~~\n", CODE, b"~~~\xa0"].concat(),
    ];
    for file in files {
        assert_eq!(both(file, false), Ok((CODE.to_vec(), vec![])));
    }
}

#[test]
fn with_tests_either_fence_closes_a_block() {
    let file = "```\na\n```\nno\n~~~\nb\n```\nno\n```\nc\n~~~\n";
    assert_eq!(both(file, true), Ok((b"a\nb\nc\n".to_vec(), vec![])));
}

#[test]
fn tokens_know_their_lines() {
    let source = Source::new("f", "~~~\n a\tb\r\n\nc\rd\n~~~");
    let code = unu::extract(&source, false).unwrap();
    let tokens: Vec<_> = code.tokens().map(|token| (token.line, token.text)).collect();
    assert_eq!(tokens, [(2, &b"a"[..]), (2, b"b"), (4, b"c"), (4, b"d")]);
}

#[test]
fn an_open_block_and_a_file_without_code_get_warnings() {
    let open = "f:2: warning: this block is never closed; it runs to the end of the file";
    assert_eq!(both("\n~~~\na", false), Ok((b"a\n".to_vec(), vec![open.into()])));
    let none = "f: warning: no code found; code goes between ~~~ lines";
    for file in ["", "\u{feff}", "#1 #2 +\n"] {
        assert_eq!(both(file, false), Ok((vec![], vec![none.into()])));
    }
}

#[test]
fn a_fence_with_a_label_is_blamed_and_the_closing_fence_is_not() {
    for label in ["~~~retro", "~~~ retro", "~~~~{.retro .numbered}", "~~~forth title=x"] {
        let cause = "opens no block: a fence is a line of three or more tildes, with no label";
        let block = format!(" {label}\r\n#1\n~~~\n");
        for copies in 1..=3 {
            let (_, warnings) = both(format!("prose\n{}", block.repeat(copies)), false).unwrap();
            assert_eq!(warnings, [format!("f:2: warning: `{label}` {cause}")]);
        }
    }
}

#[test]
fn a_file_without_code_is_told_its_first_near_fence() {
    let long = "`".repeat(70);
    for near in ["````", "```", "```retro", "~~", "~~~ two words", &long] {
        let (_, warnings) = both(format!("prose\n\t{near}\nd 1\n``\n"), false).unwrap();
        let cause =
            format!("code goes between ~~~ lines, and {} is not one", quote(near.as_bytes()));
        assert_eq!(warnings, [format!("f:2: warning: no code found; {cause}")]);
    }
}

/// The code lines and the warnings of a file, by both versions, with fence flags and their texts.
fn fenced(file: &[u8], tests: bool, flags: &[&str]) -> (String, Vec<String>) {
    let (source, mut fences) = (Source::new("f", file), Fences::usual(tests));
    for pair in flags.chunks(2) {
        fences.replace(Fence::of_flag(pair[0]).unwrap(), pair[1].as_bytes()).unwrap();
    }
    let flags = [&["--include-tests"][..usize::from(tests)], flags].concat();
    let code = both_unu_with(&source, &flags, unu::extract_fenced(&source, &fences)).unwrap();
    let lines: Vec<_> = code.lines().map(|line| String::from_utf8_lossy(line.text)).collect();
    (lines.join(","), code.warnings.iter().map(ToString::to_string).collect())
}

#[test]
fn each_fence_can_be_replaced() {
    let file = "~~~\na\n~~~\n <é> \nb\n</é>\n<é>x\n```\nc\n```\n{\nd\n}\n".as_bytes();
    for (tests, flags, code) in [
        (false, &["-cs", "<é>", "-ce", "</é>"][..], "b"),
        (false, &["--code-start", "<é>", "--code-end", "</é>"], "b"),
        (true, &["-cs", "<é>", "-ce", "</é>"], "b,c"),
        (true, &["-ts", "{", "-te", "}"], "a,d"),
        (false, &["--test-start", "{", "--test-end", "}"], "a"),
        (false, &["-cs", "```"], "c"),
    ] {
        assert_eq!(fenced(file, tests, flags), (code.into(), vec![]), "{flags:?}");
    }
    assert_eq!(fenced(b"~~~retro\na\n~~~\n", false, &["-cs", "~~~retro"]), ("a".into(), vec![]));
    let (_, warnings) = fenced(b"a\n", false, &["-cs", "BEGIN"]);
    assert_eq!(warnings, ["f: warning: no code found; code goes between `BEGIN` lines"]);
}

const MARKDOWN: [&str; 4] = ["--code-start", "```forth", "--code-end", "```"];

#[test]
fn where_two_fences_differ_only_the_first_opens_a_block() {
    let file = b"```\nsample\n```\nprose\n```sh\nls\n```\nprose\n```forth\na\n```\nprose\n";
    assert_eq!(fenced(file, false, &MARKDOWN), ("a".into(), vec![]));
    let file = b"}\nprose\n{\na\n}\n}\nprose\n";
    assert_eq!(fenced(file, true, &["-ts", "{", "-te", "}"]), ("a".into(), vec![]));
}

#[test]
fn a_labelled_block_is_prose_from_its_first_line_to_its_last() {
    for block in [
        "```sh\nls\n```",
        "  ``` sh \r\nls\r\n  ```\r",
        "```c title=x\n```c\n`````",
        "````markdown\n```\nsample\n```\n````",
        "```\u{442}\n~~~x\n```",
    ] {
        let file = format!("{block}\nprose\n~~~\na\n~~~\n{block}\n```\nb\n```\n");
        assert_eq!(fenced(file.as_bytes(), true, &[]), ("a,b".into(), vec![]), "{block}");
        let alike = ["-cs", "```", "-ce", "```"];
        assert_eq!(fenced(file.as_bytes(), false, &alike), ("b".into(), vec![]), "{block}");
    }
}

#[test]
fn what_only_looks_like_a_label_hides_no_code() {
    for line in ["``` is the fence of a test", "```sh``` is inline", "``sh", "````never-closed"] {
        let file = format!("{line}\n~~~\na\n~~~\n```\nb\n```\n");
        assert_eq!(fenced(file.as_bytes(), true, &[]), ("a,b".into(), vec![]), "{line}");
    }
}

#[test]
fn tildes_in_a_labelled_block_are_hidden_only_where_backticks_are_fences() {
    let file = b"~~~\na\n~~~\n```text\n~~~\nb\n~~~\n```\n";
    assert_eq!(fenced(file, false, &[]), ("a,b".into(), vec![]));
    let hidden = "f:5: warning: this fence opens no block: it lies in the labelled block of line 4";
    assert_eq!(fenced(file, true, &[]), ("a".into(), vec![hidden.into()]));
}

#[test]
fn a_block_that_is_labelled_as_a_program_is_not_skipped_without_a_word() {
    let warnings = |block: &str, tests| both(format!("\n{block}{CLEAN}{block}"), tests).unwrap().1;
    for tests in [false, true] {
        for label in ["retro", " Forth", "{.retro .numbered}", "retroforth", "forth,ignore"] {
            let [warning] = &warnings(&format!("```{label}\n#3\n```\n"), tests)[..] else {
                panic!()
            };
            assert!(warning.starts_with("f:2: warning: a block with a label is prose"));
            assert!(warning.contains("--code-start and --code-end"));
        }
        assert_eq!(warnings("```retrograde\n#3\n```\n", tests), [""; 0]);
    }
    assert_eq!(warnings("```retro\n~~~\n#3\n~~~\n```\n", false), [""; 0]);
}

#[test]
fn blocks_know_their_kind_and_their_first_line() {
    let source = Source::new("f", "~~~\na\n\n~~~\n```sh\nls\n```\n```\n```\n```\nb\nc");
    let blocks = unu::extract(&source, true).unwrap().blocks();
    let numbers = |code: &unu::Code| code.lines().map(|line| line.number).collect();
    let found: Vec<(_, _, Vec<_>)> =
        blocks.iter().map(|block| (block.kind, block.line, numbers(&block.code))).collect();
    let expected =
        [(Kind::Code, 1, vec![2, 3]), (Kind::Test, 8, vec![]), (Kind::Test, 10, vec![11, 12])];
    assert_eq!(found, expected);
}

#[test]
fn a_fence_cannot_be_blank_or_span_lines() {
    for text in ["", " \t", "a\nb"] {
        let cause = Fences::default().replace(Fence::CodeEnd, text.as_bytes()).unwrap_err();
        assert_refused(&run(Tool::Unu, &[Argument::Text("-ce"), Argument::Text(text)]), &cause);
    }
}

#[test]
fn a_plain_file_is_all_code() {
    let source = Source::new("f", "\u{feff}a\r\n~~~\nb");
    let code = unu::extract_plain(&source).unwrap();
    let lines: Vec<_> = code.lines().map(|line| line.text).collect();
    assert_eq!((lines, code.warnings), (vec![&b"a"[..], b"~~~", b"b"], vec![]));
}

#[test]
fn wide_encodings_are_named() {
    for text in [CLEAN.to_owned(), format!("\u{feff}{CLEAN}")] {
        for encode in [u16::to_le_bytes, u16::to_be_bytes] {
            let file: Vec<u8> = text.encode_utf16().flat_map(encode).collect();
            assert_eq!(refusal(file), "f: the file is UTF-16; save it as UTF-8");
        }
        for encode in [u32::to_le_bytes, u32::to_be_bytes] {
            let file: Vec<u8> = text.chars().map(u32::from).flat_map(encode).collect();
            assert_eq!(refusal(file), "f: the file is UTF-32; save it as UTF-8");
        }
    }
}

#[test]
fn files_that_are_not_text_are_refused() {
    let image = [1793, 900, 800, 1536].map(i32::to_le_bytes).concat();
    assert!(refusal(image).starts_with("f:1: a NUL byte: this is a binary file or an image"));
    assert!(refusal(format!("{CLEAN}\0")).starts_with("f:8: a NUL byte"));
    for copies in [1, 10_000] {
        let file = CLEAN.replace('\n', "\r").repeat(copies);
        assert!(refusal(file).starts_with("f:1: lines end in CR alone"));
    }
}

#[test]
fn a_cr_may_not_hide_a_fence() {
    for line in ["~~~\r#1\r~~~", "prose\r~~~\r", "\r~~~\r#1"] {
        assert!(refusal(format!("{CLEAN}{line}\n")).starts_with("f:8: lines end in CR alone"));
    }
    assert_eq!(both("\ra ~~~ b\n\r~~~\r\r\n#1\n~~~", false), Ok((b"#1\n".to_vec(), vec![])));
}

#[test]
fn the_line_limit_is_exact_whatever_ends_the_line() {
    let file = |length, end| format!("~~~\n{}{end}", "x".repeat(length));
    let too_long = "f:2: the line is longer than the limit of 131071 bytes";
    for end in ["", "\r", "\n", "\r\n"] {
        assert_eq!(both(file(LINE_LIMIT, end), false).unwrap().0.len(), LINE_LIMIT + 1);
        assert_eq!(refusal(file(LINE_LIMIT + 1, end)), too_long);
    }
    assert!(refusal(file(LINE_LIMIT, "\0")).contains("NUL"));
    for end in ["x\0", "\r\0", "\rx", "\t\t\t"] {
        assert_eq!(refusal(file(LINE_LIMIT, end)), too_long);
    }
    let script = Source::new("f", file(2 * LINE_LIMIT, "\n"));
    let line = unu::extract_script(&script, false).unwrap().lines().next().unwrap();
    assert_eq!(line.text.len(), 2 * LINE_LIMIT);
}

#[test]
fn reading_refuses_a_missing_file_a_folder_and_a_huge_file() {
    let folder = tempfile::tempdir().unwrap();
    let cause = |name| disk::source(folder.path().join(name)).unwrap_err().message;
    std::fs::File::create(folder.path().join("huge")).unwrap().set_len((16 << 20) + 1).unwrap();
    assert_eq!(cause("gone"), "cannot read the file: no such file");
    assert_eq!(cause("."), "this is a folder, not a file");
    assert_eq!(cause("huge"), "the file is larger than the limit of 16 MiB");

    let gone = run(Tool::Unu, &[Argument::Text("gone")]);
    assert_refused(&gone, "gone: cannot read the file: no such file, or no permission");
    let huge = Source::new("huge", vec![b'\n'; (16 << 20) + 1]);
    let outcome = run(Tool::Unu, &[Argument::Input(&huge)]);
    assert_refused(&outcome, &format!("huge: {}", cause("huge")));
    // The sandbox has no folders, so these stand for the two names by which one opens.
    let (outer, inner) = (Source::new("d", ""), Source::new("d/.", ""));
    let outcome = run(Tool::Unu, &[Argument::Input(&outer), Argument::Input(&inner)]);
    assert_refused(&outcome, &format!("d: {}", cause(".")));
}

#[test]
fn a_path_may_be_long_and_hold_spaces_underscores_and_accents() {
    let folder = tempfile::tempdir().unwrap();
    let deep = folder.path().join(format!("{}/", "my caf\u{e9}_".repeat(20)).repeat(3));
    std::fs::create_dir_all(&deep).unwrap();
    std::fs::write(deep.join("a b_c.retro"), CLEAN).unwrap();
    let source = disk::source(deep.join("a b_c.retro")).unwrap();
    assert_eq!(run(Tool::Unu, &[Argument::Input(&source)]).output, CODE);
}

#[test]
fn the_command_is_silent_without_arguments_and_wants_a_file_after_its_flag() {
    assert_warned(&run(Tool::Unu, &[]), &[]);
    assert_refused(&run(Tool::Unu, &[Argument::Text("-t")]), USAGE);
    assert_refused(&run(Tool::Unu, &[Argument::Text("-cs")]), USAGE);
}

#[test]
fn the_combinator_nests_and_leaves_the_stack_to_its_quotation() {
    let program = "~~~
        #0 'outer [ 'inner [ s:put ] unu s:put @unu:File s:put @unu:Line + ] unu n:put depth n:put
        ~~~";
    let part = |name| checkout().read(format!("retro-src/tools/{name}.retro")).unwrap();
    let parts = vec![part("host"), part("opcodes"), part("unu"), Source::new("test", program)];
    let outer = Source::new("outer", "~~~\na\nb\n~~~\n");
    let inner = Source::new("inner", "\n\n~~~\nxyz\n~~~\n");
    let arguments = [Argument::Input(&outer), Argument::Input(&inner)];
    let outcome = run_script(&Script::new("test", parts).unwrap(), &arguments);
    assert_eq!(String::from_utf8_lossy(&outcome.output), "xyzaouterxyzbouter50");
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn the_twins_agree_on_untidy_text(
        pieces in vec(one_of(
            b"\n~~~\n|\n~~~\n|\n```\n|~~~|~|```|`|\n|\n|\r\n|\r| |\t|word|\x01|\xe9|\xef\xbb\xbf|\
              \x0c|\x1a|\xc2|\xa0|\xef|a line of more than sixteen bytes"
        ), 0..30),
        tests: bool,
    ) {
        let _ = both(pieces.concat(), tests);
    }

    #[test]
    fn the_twins_agree_on_replaced_fences(
        pieces in vec(one_of(b"\n|\n|\n|~~~|~~|```|<|>|x| |\xc2\xa0"), 0..30),
        flags in vec((0..4_usize, one_of(b"<|>|<x|~~~x|```| ~~")), 0..4),
        tests: bool,
    ) {
        let flags = flags.iter().flat_map(|(fence, text)| {
            [Fence::ALL[*fence].flags()[0], str::from_utf8(text).unwrap()]
        });
        fenced(&pieces.concat(), tests, &flags.collect::<Vec<_>>());
    }

    #[test]
    fn the_twins_agree_on_labelled_blocks(
        lines in vec(one_of(b"~~~|~~~|```|```|````|```sh|````a|``` Retro|```forth|``` a b|~~~x|x"), 0..14),
        flags in prop::sample::select(vec![&[][..], &[], &MARKDOWN]),
        tests: bool,
    ) {
        fenced(&lines.join(&b'\n'), tests, flags);
    }

    #[test]
    fn the_twins_agree_on_first_bytes(
        pieces in vec(one_of(b"\0|\0|\0\0|a|\n|\r|\xff\xfe|\xfe\xff|\xfe|\xff|\xef\xbb|\xbf"), 0..6),
    ) {
        let _ = both(pieces.concat(), false);
    }
}
