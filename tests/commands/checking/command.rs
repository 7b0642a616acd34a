//! How the command takes its files, and that a program can do nothing while it is checked.

use crate::scratch::Scratch;

#[test]
fn a_right_program_gets_silence() {
    let scratch = Scratch::new();
    scratch.code("a.retro", ":square (n-n) dup * ; #3 square n:put");
    assert_eq!(scratch.run("retro-check a.retro").succeeds(), "");
}

#[test]
fn a_program_changes_nothing_and_is_checked_to_its_end() {
    let scratch = Scratch::new();
    scratch.write("kept", "text");
    scratch.code(
        "a.retro",
        "'new 'kept file:spew  'kept file:delete  'touch_made unix:system  'saved image:save
         unix:time 'START const  #1 #0 / 'NEVER const  [ TRUE ] while  #3 unix:exit  bye
         :last (-) START NEVER ;",
    );
    let ran = scratch.run("retro-check --fuel 100000 a.retro");
    ran.differs("`last` leaves 2 values more");
    assert_eq!(ran.out.matches("error[").count(), 1, "{ran:?}");
    assert_eq!(scratch.list("."), ["a.retro", "kept"]);
    assert_eq!(scratch.read("kept"), b"text");
}

#[test]
fn a_program_that_overwrites_itself_is_judged_as_it_was_compiled() {
    let scratch = Scratch::new();
    scratch.code(
        "a.retro",
        "'Cells d:create #3 allot\n:wipe (a-) #99 [ #0 swap store-next ] times ;\nCells wipe",
    );
    scratch.run("retro-check a.retro").differs("`wipe` leaves 1 value more");
}

#[test]
fn a_program_whose_dictionary_loops_is_given_up() {
    let scratch = Scratch::new();
    let tokens = "#1 drop ".repeat(1000);
    scratch.code("a.retro", &format!(":last ; d:last dup store\n{tokens}"));
    scratch
        .run("retro-check a.retro")
        .is_refused("a.retro: the program makes the dictionary's chain loop");
}

#[test]
fn an_included_file_is_checked_once() {
    let scratch = Scratch::new();
    scratch.code("library.retro", ":twice (n-n) dup ;\n:half (n-n) #2 / ;");
    scratch.code("a.retro", "'library.retro include :a (n-) half ;");
    scratch.code("b.retro", "'library.retro include");
    let ran = scratch.run("retro-check a.retro b.retro");
    ran.differs("library.retro:2:8");
    ran.differs("a.retro:2:27");
    assert_eq!(ran.out.matches("error[").count(), 2, "{ran:?}");
}

#[test]
fn a_file_that_includes_itself_is_checked_to_its_end() {
    let scratch = Scratch::new();
    scratch.code("a.retro", "'a.retro include 'a.retro include :last (n-) ;");
    let ran = scratch.run("retro-check a.retro");
    ran.differs("a.retro includes itself without end");
    ran.differs("`last` leaves 1 value more");
}

#[test]
fn files_are_joined_only_where_one_needs_another() {
    let scratch = Scratch::new();
    scratch.code("odd.retro", ":dup (n-) drop ;");
    scratch.code("first.retro", ":square (n-n) dup * ;");
    scratch.code("second.retro", ":cube (n-n) dup square * ;");
    scratch.run("retro-check odd.retro first.retro second.retro").succeeds();
    scratch.run("retro-check second.retro").differs("unknown word `square`");
    scratch.run("retro-check --together odd.retro first.retro").differs("`square`");
}

#[test]
fn a_file_that_cannot_be_checked_is_refused() {
    let scratch = Scratch::new();
    scratch.write("binary", b"~~~\n\0\n~~~\n");
    scratch.run("retro-check missing.retro").is_refused("missing.retro: cannot read");
    scratch.run("retro-check binary").is_refused("binary:2");
    scratch.write("prose", "no code\n");
    assert!(scratch.run("retro-check prose").err.contains("no code found"));
}

#[test]
fn odd_text_stays_text() {
    let scratch = Scratch::new();
    scratch.write(
        "a.retro",
        b"\xef\xbb\xbf~~~\r\n:\xff\x1b[2J (n-) \xfe\x1b[1m dup ;\r\n:\xc3\xa9 (-) #1 ;\r\n~~~",
    );
    let ran = scratch.run("retro-check a.retro");
    ran.differs("a.retro:3:4");
    assert!(!ran.out.contains('\x1b'), "{ran:?}");
}
