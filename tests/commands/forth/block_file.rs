//! `use`, `load`, `reload` and `save`.

use std::fs::File;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;
use std::time::{Duration, Instant};

use nix::sys::signal::Signal;

use super::running::RETRO;
use crate::scratch::{Scratch, executable};

const BLOCK: usize = 512;
const ALL: usize = 128 * BLOCK;

/// Text, filled out with spaces.
fn padded(text: &str, length: usize) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    bytes.resize(length, b' ');
    bytes
}

/// A folder whose file `old` holds a program that prints 7.
fn with_old_file(length: usize) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("old", padded("7 .", length));
    scratch
}

#[test]
fn the_file_is_the_blocks_as_they_are() {
    let scratch = Scratch::new();
    scratch.forth("use all 0 i 1 .\nsave 2 blocks use two save").succeeds();
    assert!(scratch.read("all") == padded("1 .", ALL));
    assert!(scratch.read("two") == padded("1 .", 2 * BLOCK));
}

#[test]
fn every_byte_comes_back() {
    let scratch = Scratch::new();
    let bytes: Vec<u8> = (0..=255).cycle().take(ALL).collect();
    scratch.write("in", &bytes);
    scratch.forth("load in use out save").succeeds();
    assert!(scratch.read("out") == bytes);
}

#[test]
fn a_missing_file_leaves_the_blocks_and_can_then_be_saved() {
    let scratch = Scratch::new();
    let ran = scratch.forth("0 i 5 .\nload fresh e save");
    assert_eq!(ran.reports(1, "`fresh` does not exist"), "5 ");
    assert!(scratch.read("fresh") == padded("5 .", ALL));
}

#[test]
fn a_short_file_is_read_and_the_rest_is_blank() {
    for (length, printed) in [(3, "7 "), (0, "")] {
        let ran = with_old_file(length).forth("1 i 5 .\nload old e");
        let message = format!("`old` has {length} bytes, and the blocks hold {ALL}");
        assert_eq!(ran.reports(0, &message), printed);
    }
}

#[test]
fn an_oversized_file_is_neither_read_nor_saved_over() {
    let scratch = with_old_file(ALL + 1);
    let ran = scratch.forth("0 i 5 .\nload old e save");
    assert!(ran.err.contains("cannot save `old`: it was not read"), "{ran:?}");
    assert_eq!(ran.reports(1, "`old` has 65537 bytes, and the blocks hold 65536"), "5 ");
    assert!(scratch.read("old") == padded("7 .", ALL + 1));
}

#[test]
fn a_file_that_did_not_fit_can_be_read_into_more_blocks() {
    let scratch = with_old_file(ALL);
    let ran = scratch.forth("1 blocks load old 128 blocks reload e 0 i 8\nsave");
    assert_eq!(ran.reports(1, "nothing was read"), "7 ");
    assert!(scratch.read("old") == padded("8 .", ALL));
}

#[test]
fn a_folder_is_no_block_file() {
    let scratch = Scratch::new();
    scratch.write("folder/file", "");
    assert_eq!(
        scratch.forth("0 i 5 .\nload folder e").reports(1, "`folder` is not a plain file"),
        "5 "
    );
}

#[test]
fn a_file_must_be_named() {
    for source in ["save", "reload", "load"] {
        Scratch::new().forth(source).reports(1, "no block file is named");
    }
}

#[test]
fn a_failed_save_tells_why_and_keeps_the_blocks() {
    let ran = Scratch::new().forth("0 i 5 .\nuse nowhere/file save e");
    assert_eq!(ran.reports(1, "cannot save `nowhere/file`: No such file"), "5 ");
}

/// A limit on the size of files stops the write part of the way through.
#[test]
fn a_save_that_fails_midway_leaves_the_old_file_whole() {
    let scratch = with_old_file(ALL);
    let ran = scratch.shell("ulimit -f 16; echo 'use old save' | retro --dialect 9.2");
    ran.reports(1, "cannot save `old`: File too large");
    assert!(scratch.read("old") == padded("7 .", ALL));
    assert_eq!(scratch.list(""), ["old"]);
}

#[test]
fn a_save_removes_what_a_killed_one_left_and_nothing_else() {
    let scratch = Scratch::new();
    let kept = [".partial-notes", ".partialInUse1", ".partially"];
    for name in kept.into_iter().chain([".partialA1b2C3"]) {
        scratch.write(name, "text");
    }
    let another_save = File::open(scratch.path(".partialInUse1")).unwrap();
    another_save.lock().unwrap();
    scratch.forth("use file save").succeeds();
    assert_eq!(scratch.list(""), [&kept[..], &["file"]].concat());
}

/// What a reader sees at some moment is what a kill at that moment would leave.
#[test]
fn a_save_may_be_killed_at_any_moment() {
    let scratch = Scratch::new();
    scratch.write("file", vec![b'a'; ALL]);
    let saver = ": saved there 65536 rot fill save ;  : w repeat 'b saved 'a saved again ;";
    scratch.write("saver", format!("use file {saver} w"));
    let mut command = Command::new(executable("retro"));
    command.args(&RETRO[1..]).arg("saver").current_dir(scratch.path(""));
    let mut child = command.spawn().unwrap();

    let is_whole = |bytes: &[u8]| bytes == vec![b'a'; ALL] || bytes == vec![b'b'; ALL];
    let (mut seen, mut changes) = (scratch.read("file"), 0);
    let deadline = Instant::now() + Duration::from_secs(120);
    while changes < 6 && is_whole(&seen) && Instant::now() < deadline {
        let now = scratch.read("file");
        changes += usize::from(now != seen);
        seen = now;
    }
    child.kill().unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(Signal::SIGKILL as i32));
    assert!(is_whole(&seen) && is_whole(&scratch.read("file")));
    assert_eq!(changes, 6, "the file must keep changing");
}

#[test]
fn the_sandbox_allows_the_editor_but_not_its_file() {
    let scratch = with_old_file(ALL);
    let sandboxed = |source| scratch.run_with_input(&[&RETRO[..], &["--sandbox"]].concat(), source);
    assert_eq!(sandboxed("0 i 5 .\ne 200 s x").reports(0, "there is no block 200"), "5 ");
    for source in ["load old e", "use old save", "use other save"] {
        let ran = sandboxed(source);
        assert!(ran.status != 0 && ran.out.is_empty() && ran.err.contains("sandbox"), "{ran:?}");
    }
    assert!(scratch.read("old") == padded("7 .", ALL));
    assert_eq!(scratch.list(""), ["old"]);
}
