//! Mistakes in a program: each gets a message, and none damages the system.

use crate::scratch::Scratch;

/// The status of a run that a trap has stopped.
const TRAPPED: i32 = 2;
/// Shows that the dictionary, the compiler and block 0 are as they should be.
const HEALTH: &str = "0 s : sq dup * ; 7 sq . (block) 512 + 1- c@ . (block) c@ .";
const HEALTHY: &str = "49 32 32 ";

#[track_caller]
fn goes_on(source: &str, status: i32, message: &str) {
    let ran = Scratch::new().forth(&format!("{source}\n{HEALTH}"));
    assert_eq!(ran.reports(status, message), HEALTHY, "{source}");
}

#[test]
fn an_unknown_word_is_noted_until_the_hook_is_aimed() {
    let source = "1 .\nblorp 2 .\n[[ 2drop true ]] is word? quiet\ndevector word? : w x: gone ;";
    insta::assert_snapshot!(Scratch::new().forth(source));
}

#[test]
fn the_editor_touches_nothing_outside_the_blocks() {
    for block in ["-1", "-2", "128", "8388608", "-2147483648"] {
        for command in ["0 i text", "3 0 ia text", "0 d", "x", "v", "e", "eb", "0 el"] {
            let message = format!("there is no block {block}; the blocks are 0 to 127");
            goes_on(&format!("{block} s {command}"), 0, &message);
        }
    }
    for source in [
        "-1 i text",
        "-40 d",
        "-1 0 ia text",
        "134217728 i text",
        "2147483647 0 ia text",
        "127 s 16 i text",
        "127 s 30 15 ia text",
        "2048 el",
        "2 blocks 32 d",
    ] {
        goes_on(source, 0, "reaches outside the blocks");
    }
    goes_on("200 blocks 128 s x", 0, "the blocks are 0 to 127");
    goes_on("0 blocks", 0, "from 1 to 128 blocks");
}

#[test]
fn a_file_that_is_run_without_its_dialect_gets_a_hint() {
    let scratch = Scratch::new();
    scratch.write("square.forth", ": square dup * ;\n7 square .\n");
    scratch.run("retro square.forth").reports(0, "run it with `--dialect 9.2`");
    scratch.write("notes", "Only prose.\n");
    assert!(!scratch.run("retro notes").err.contains("9.2"));
}

#[test]
fn the_last_block_shows_a_blank_shadow() {
    let scratch = Scratch::new();
    assert_eq!(scratch.forth("127 s v").succeeds(), scratch.forth("v").succeeds());
}

#[test]
fn the_editor_does_not_clear_a_message_away() {
    let source =
        "[[ .\" <cleared>\" ]] is clear  load none.blocks edit\n1 drop\nsave -1 d\n1 drop\n";
    let shown = Scratch::new().forth(source).reports(1, "does not exist");
    let turns = shown.lines().filter(|line| line.contains("+---:")).step_by(2);
    let cleared: Vec<_> = turns.map(|ruler| ruler.starts_with("<cleared>")).collect();
    assert_eq!(cleared, [false, true, false, true]);
}

#[test]
fn a_line_may_fill_the_input_buffer_but_not_overrun_it() {
    let full = format!("{:>1024}", "5 .");
    let source = format!("{full}\r\n{HEALTH}");
    assert_eq!(Scratch::new().forth(&source).succeeds(), format!("5 {HEALTHY}"));
    for length in [1025, 100_000] {
        goes_on(&format!("5 . {}", "z".repeat(length - 4)), 1, "longer than 1024 bytes");
    }
}

#[test]
fn a_word_that_is_out_of_place_does_nothing() {
    goes_on(";loc", 1, "`;loc` has no `loc:`");
    goes_on("]]", 1, "`]]` has no `[[`");
    goes_on("[[ 1 ]] is dup", 1, "`dup` is not a vector");
    goes_on("devector true", 1, "`true` is not a vector");
    goes_on("[[ 1 ]] default: emit", 1, "`emit` does not start with two vectors");
}

#[test]
fn a_missing_name_is_called_that() {
    goes_on("devector", 0, "a name is missing");
    goes_on(": w [']\n;", 0, "a name is missing");
}

#[test]
fn a_definition_that_never_ends_gets_a_warning() {
    Scratch::new().forth(": w 1 .\nw").reports(0, "the input ends inside a definition");
}

#[test]
fn what_cannot_go_on_stops_with_its_cause() {
    for (source, cause) in [
        ("2000000000 allot", "the heap is full"),
        ("2147483647 allot", "the heap is full"),
        (": w repeat 100000 allot 0 , again ; w", "the heap is full"),
        ("-1 allot", "cannot give back more than was taken"),
        (": w repeat pad 255 entry again ; w", "no room for another header"),
        ("pad 256 entry", "at most 255 bytes"),
        (": w repeat loc: again ; w", "`loc:` may nest at most 16 deep"),
        (": w repeat x: [[ again ; w", "`[[` may nest at most 16 deep"),
        (": w then ;", "`then` has no `if`"),
        ("here : w then ;", "`then` has no `if`"),
        (": w if ; 0 w", "an `if` has no `then`"),
        (": w [[ 1 ; w", "a `[[` has no `]]`"),
        ("macro : m 7 x: (if) ; : w m", "takes a comparison opcode"),
        ("0 execute", "address 0"),
        ("5 1 base ! .", "base below 2"),
        ("tib 2000000000 >pad", "does not fit in the pad"),
        ("tib 4097 zt", "at most 4096 bytes"),
        ("-1 block", "there is no block -1"),
        ("-1 (line)", "line -1 of block 0 reaches outside"),
        ("-4 @", "address"),
        ("-1 c@", "address"),
        ("0 -4 !", "address"),
        ("1 0 /", "division by zero"),
    ] {
        let ran = Scratch::new().forth(&format!("1 .\n{source}\n2 ."));
        assert!(ran.err.contains(":2:"), "{source}: {ran:?}");
        assert_eq!(ran.reports(TRAPPED, cause), "1 ", "{source}");
    }
}
