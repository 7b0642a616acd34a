//! `verify IMAGE`: someone else's image, against sources in a style that is not ours.

use nga_host::{Cell, Image};
use serde_json::Value;

use crate::scratch::Scratch;

const AUDIT: &str = "retro-image verify theirs --kernel rx.txt --extend output --extend lib.forth";
const WORDS: [(&str, &str); 6] = [
    ("interpret", "interpret"),
    ("err:notfound", "err:notfound"),
    ("one", "one"),
    ("memory", "memory"),
    ("sigil:#", "shout"),
    (",", "comma"),
];

/// The kernel, with names at this offset in its headers and with this token buffer.
fn kernel(offset: usize, tib: usize) -> String {
    let mut code = String::new();
    for (index, (name, xt)) in WORDS.iter().enumerate() {
        code += if index + 1 == WORDS.len() { ": newest\n" } else { "" };
        let link = if index == 0 { "d 0".into() } else { format!("r {}", index - 1) };
        code += &match offset {
            9 => format!("D {name} {xt} one\n"),
            _ => format!(": {index}\n{link}\nr {xt}\nr one\n* {}\ns {name}\n", offset - 3),
        };
    }
    code += &format!("o {offset}\n: name-offset\no {tib}\n: tib\no {}\n: tib-end\n", tib + 100);
    format!("{}~~~\n{code}~~~\n", include_str!("../../cases/foreign.muri"))
}

/// The sources, and the image that the rules of feeding give, worked out here by hand.
fn stranger(offset: usize, tib: usize) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("rx.txt", kernel(offset, tib));
    scratch.write("output", "Prose.\r\n~~~\r\none , sigil:#\r\n~~~\r\n```\r\nno test\r\n```\r\n");
    scratch.code("lib.forth", "memory , one");
    scratch.run("retro-muri -o kernel rx.txt").succeeds();
    let mut cells = Image::from_bytes(&scratch.read("kernel")).unwrap().cells().to_vec();
    cells.resize(1536, 0);
    cells.extend([1, 524_288, 0]);
    cells[3] = 1538;
    let tib = if tib == 0 { 1025 } else { tib };
    cells[tib..tib + 7].copy_from_slice(&b"one\0ry\0".map(Cell::from));
    scratch.write("theirs", Image::new(cells).to_bytes());
    scratch
}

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
        assert_eq!(ran.err, "!\nlib.forth: warning: 1 value is left on the stack\n");
        assert_eq!(scratch.list(""), before);
    }
}

#[test]
fn a_changed_word_is_named_with_its_line() {
    let scratch = stranger(4, 0);
    scratch.edit("rx.txt", "d 33", "d 63");
    let ran = scratch.run(AUDIT);
    ran.differs("theirs differs from what its sources give: 1 word changed");
    ran.differs("sigil:#");
    ran.differs("rx.txt:");
    let json: Value = serde_json::from_str(&scratch.run(&format!("{AUDIT} --json")).out).unwrap();
    assert_eq!((&json["format_version"], &json["result"]), (&1.into(), &"different".into()));
    assert!(json["differences"][0]["diff"].to_string().contains("sigil:#"), "{json}");
}

#[test]
fn stage0_is_compared_also_when_a_later_stage_cannot_run() {
    let (scratch, to_stage2) = (stranger(3, 0), format!("{AUDIT} --until stage2"));
    let ran = scratch.run(&to_stage2);
    ran.is_refused("stage1's image lacks the word");
    assert!(ran.out.contains("theirs matches stage0, bit for bit"), "{ran:?}");
    scratch.code("lib.forth", "one , one");
    let ran = scratch.run(&to_stage2);
    ran.differs("theirs differs");
    assert!(ran.err.contains("stage1's image lacks the word"), "{ran:?}");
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

    let narrow = Image::from_bytes(&scratch.read("theirs")).unwrap();
    let wide = narrow.cells().iter().flat_map(|&cell| i64::from(cell).to_le_bytes());
    scratch.write("theirs", wide.collect::<Vec<_>>());
    scratch.run(AUDIT).is_refused("theirs: the image has 64-bit cells");
}

#[test]
fn the_variation_that_changes_a_bit_is_named() {
    let scratch = Scratch::with_sources();
    scratch.code("retro-src/library/zz.retro", ":last ;\nEOM 'TOP const");
    scratch.run("retro-image bootstrap --until stage0").succeeds();
    let ran = scratch.run("retro-image verify stages/stage0/ngaImage --vary");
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
