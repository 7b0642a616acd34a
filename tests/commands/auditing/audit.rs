//! `verify IMAGE`: someone else's image, against sources in a style that is not ours.

use insta::assert_snapshot;
use nga_host::{Cell, Image};
use serde_json::Value;

use super::foreign::{AUDIT, Release, cells, json, stranger};
use crate::building::tree::steady;
use crate::scratch::Scratch;

#[test]
fn every_layout_comes_out_bit_for_bit() {
    for (offset, tib) in [(3, 0), (4, 0), (5, 0), (6, 900), (9, 1400)] {
        let scratch = stranger(offset, tib);
        let before = scratch.list("");
        let ran = scratch.run(AUDIT);
        assert_eq!(ran.status, 0, "{offset}: {ran:?}");
        assert!(ran.out.contains("stage1  RETRO tools on our own image"), "{ran:?}");
        assert!(ran.out.ends_with(" ms\ntheirs matches its sources, bit for bit\n"), "{ran:?}");
        assert!(!ran.out.contains("stage2"), "{ran:?}");
        assert_eq!(ran.err, "!\nlib.forth:2: warning: 1 value is left on the stack\n");
        assert_eq!(scratch.list(""), before);
    }
}

#[test]
fn a_changed_word_is_named_with_its_line() {
    let scratch = stranger(4, 0);
    scratch.edit("rx.txt", "d 33", "d 63");
    let ran = scratch.run(AUDIT);
    assert_snapshot!(steady(&ran));
    let json: Value = serde_json::from_str(&scratch.run(&format!("{AUDIT} --json")).out).unwrap();
    assert_eq!((&json["format_version"], &json["result"]), (&1.into(), &"different".into()));
    assert!(json["differences"][0]["diff"].to_string().contains("sigil:#"), "{json}");
}

#[test]
fn stage2_runs_on_our_image_if_the_rebuilt_one_cannot_run_the_tools() {
    let ran = stranger(3, 0).run(&format!("{AUDIT} --until stage2"));
    assert_snapshot!(steady(&ran));
}

#[test]
fn stage0_is_compared_also_when_a_later_stage_cannot_run() {
    let scratch = Scratch::with_sources();
    scratch.write("stages/plan.toml", "kernel = ['../rx.txt']");
    scratch.write("rx.txt", Release::of(3).muri());
    scratch.code("retro-src/tools/muri.retro", "brand-new");
    scratch.write("golden/SHA256SUMS", "");
    let ran = scratch.run("retro-image verify");
    ran.differs("the image differs from golden/");
    assert!(ran.err.contains("stage0's image lacks the word"), "{ran:?}");
}

#[test]
fn what_cannot_be_audited_is_refused_with_its_cause() {
    let scratch = stranger(5, 0);
    scratch.code("lib.forth", "one\ntwo");
    scratch.run(AUDIT).is_refused("lib.forth:3: unknown word `two`");
    let ran = scratch.run(&format!("{AUDIT} --json"));
    let json: Value = serde_json::from_str(&ran.out).unwrap();
    assert_eq!((ran.status, &json["result"]), (2, &"error".into()));
    assert_eq!(json["error"], "lib.forth:3: unknown word `two`");
}

#[test]
fn an_image_without_its_last_cell_is_told_as_such() {
    let scratch = stranger(3, 0);
    let whole = scratch.read("theirs");
    scratch.write("whole", &whole);
    scratch.write("theirs", &whole[..whole.len() - 4]);
    let ran = scratch.run(AUDIT);
    let verdict = "theirs matches its sources: only the last, unused cell is missing\n";
    assert!(ran.status == 0 && ran.out.ends_with(verdict), "{ran:?}");
    let ran = scratch.run("retro-image diff whole theirs");
    assert_eq!(ran.out, "the images differ: only the last, unused cell is missing from theirs\n");

    scratch.edit("rx.txt", "d 33", "d 63");
    let ran = scratch.run(AUDIT);
    assert_snapshot!(steady(&ran));
}

#[test]
fn an_unknown_word_stops_the_audit_unless_it_is_to_keep_going() {
    let scratch = stranger(3, 0);
    scratch.code("lib.forth", "two\nmemory , six\none");
    let ran = scratch.run(AUDIT);
    assert_snapshot!(steady(&ran));

    let ran = scratch.run(&format!("{AUDIT} --keep-going"));
    assert_snapshot!("an_unknown_word_passed_over", steady(&ran));
    let document = json(&scratch, &format!("{AUDIT} --keep-going"));
    assert_eq!(document["stages"].as_array().unwrap().len(), 1);

    scratch.edit("rx.txt", "d 33", "d 63");
    scratch.run(&format!("{AUDIT} --keep-going")).differs("sigil:#");
}

/// The kernel takes any character for a digit, so U+2212 and 5 make a number of four digits.
#[test]
fn signed_bytes_are_named_as_the_cause() {
    let scratch = stranger(3, 0);
    scratch.code("lib.forth", "\n#\u{2212}5 , one");
    let signed: Vec<_> = "\u{2212}5".bytes().map(|it| Cell::from(it as i8)).collect();
    let number = signed.iter().fold(0, |number, digit| number * 10 + digit - 48);
    let mut theirs = cells(&scratch, "theirs");
    theirs[1537] = number;
    theirs[1029..1032].copy_from_slice(&[Cell::from(b'5'), 0, Cell::from(b'#')]);
    scratch.write("theirs", Image::new(theirs).to_bytes());
    let ran = scratch.run(AUDIT);
    assert_snapshot!(steady(&ran));

    scratch.edit("rx.txt", "d 33", "d 63");
    let ran = scratch.run(AUDIT);
    assert_snapshot!("signed_bytes_come_closer", steady(&ran));
}

#[test]
fn a_token_that_is_not_ascii_is_not_blamed_for_another_difference() {
    let scratch = stranger(3, 0);
    scratch.code("lib.forth", "#\u{e9} memory , one");
    scratch.edit("rx.txt", "d 33", "d 63");
    let ran = scratch.run(AUDIT);
    assert!(ran.status == 1 && !ran.out.contains("signed"), "{ran:?}");
}

#[test]
fn the_map_of_the_rebuild_serves_both_sides() {
    let scratch = stranger(4, 0);
    scratch.edit("rx.txt", "d 17", "d 18");
    let ran = scratch.run(AUDIT);
    assert_snapshot!(steady(&ran));
}

#[test]
fn the_map_follows_a_kernel_that_has_grown_and_renamed_a_word() {
    let scratch = Scratch::new();
    let ours = Release::of(3);
    let theirs = ours.muri().replace("d 17", "d 18").replace("s one\n", "s unit\n");
    scratch.write("rx.txt", ours.muri());
    scratch.write("theirs.txt", theirs.replace(": digits\n", ": digits\ni dudr....\n"));
    scratch.run("retro-muri -o theirs theirs.txt").succeeds();
    let ran = scratch.run("retro-image verify theirs --kernel rx.txt --until stage0");
    assert_snapshot!(steady(&ran));
}

#[test]
fn the_variation_that_changes_a_bit_is_named() {
    let scratch = Scratch::with_sources();
    scratch.code("retro-src/library/zz.retro", ":last ;\nEOM 'TOP const");
    scratch.run("retro-image bootstrap --until stage0").succeeds();
    let ran = scratch.run("retro-image verify stages/stage0/ngaImage --vary --until stage0");
    ran.differs("varying the guest memory size changes stage0/ngaImage");
    ran.differs("TOP");
    ran.differs("retro-src/library/zz.retro:3");
    assert!(ran.out.ends_with("\nthe image depends on: guest memory size\n"), "{ran:?}");
}

#[test]
fn the_tools_feel_the_size_of_their_host() {
    let scratch = Scratch::with_sources();
    let part = "retro-src/tools/assembly.retro";
    scratch.edit(part, ":asm:cell ", ":asm:cell dup #201906 eq? EOM #8388608 -eq? and - ");
    let ran = scratch.run("retro-image verify --vary --until stage1");
    ran.differs("varying the host memory size changes stage1/kernel");
    assert!(ran.out.ends_with("\nthe image depends on: host memory size\n"), "{ran:?}");
}
