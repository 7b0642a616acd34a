//! The block device.

use super::support::run_2026;
use crate::scratch::Scratch;

const BUFFER: &str = "'B d:create #1024 allot #7 B #1024 fill";

#[test]
fn a_block_is_little_endian_cells_at_its_place() {
    let scratch = Scratch::new();
    scratch.write("f", "");
    let code = format!("{BUFFER} 'f block:set-file #258 B store #1 B block:write #0 B block:read");
    assert_eq!(run_2026(&scratch, &format!("{code} B fetch n:put")).succeeds(), "0");
    let file = scratch.read("f");
    assert_eq!((file.len(), &file[4095..4101]), (8192, &[0, 2, 1, 0, 0, 7][..]));
}

#[test]
fn a_failure_is_a_warning_that_changes_no_memory() {
    let mut warnings = String::new();
    for code in [
        "#0 B block:read",
        "'missing block:set-file #0 B block:write",
        "'. block:set-file #0 B block:read",
        "'short block:set-file #0 B block:read",
        "'short block:set-file #-1 B block:write",
        "'short block:set-file #0 EOM #9 - block:write",
    ] {
        let scratch = Scratch::new();
        scratch.write("short", [1; 4095]);
        let ran = run_2026(&scratch, &format!("{BUFFER} {code} B fetch n:put"));
        warnings += &format!("{code}\n  {}", ran.err);
        assert_eq!((ran.status, &*ran.out), (0, "7"));
        assert_eq!((scratch.list("").len(), scratch.read("short")), (2, vec![1; 4095]));
    }
    insta::assert_snapshot!(warnings);
}

/// The limit on a file's size lets a part of block 1 through, as a disk that fills up would.
#[test]
fn a_write_that_fails_midway_leaves_the_file_as_it_was() {
    for length in [4096, 4200, 12_288] {
        let scratch = Scratch::new();
        scratch.write("f", vec![1; length]);
        scratch.code("a", &format!("{BUFFER} 'f block:set-file #1 B block:write 'on s:put"));
        let ran = scratch.shell("ulimit -f 9; retro a");
        assert!(ran.err.contains("cannot write block 1 of f"), "{ran:?}");
        assert_eq!((ran.status, &*ran.out), (0, "on"));
        assert!(scratch.read("f") == vec![1; length], "a file of {length} bytes has changed");
    }
}
