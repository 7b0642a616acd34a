//! The three stages: that they agree, and that the check can fail.

use nga_engine::Engine;
use retro_analysis::Hash;
use retro_bootstrap::records::sums::Sums;
use retro_bootstrap::stages::script::Script;
use retro_selfhost::embedded;
use retro_source::Source;

use crate::scratch::{Scratch, image};

const MURI: &str = "retro-src/tools/muri.retro";
const ASSEMBLY: &str = "retro-src/tools/assembly.retro";
const NGA: &str = "retro-src/tools/nga-translator.retro";
const BOOTSTRAP: &str = "retro-image bootstrap";
/// A build that goes wrong is repeated on the plain machine, so it is kept as small as can be.
const JUST_THE_KERNEL: &str =
    "retro-image bootstrap --kernel retro-src/kernel --seed golden/ngaImage --until stage1";

/// The sources, with `code` put at the start of a word of a tool.
fn with_fault(file: &str, word: &str, code: &str) -> Scratch {
    let scratch = Scratch::with_sources();
    scratch.edit(file, &format!(":{word} "), &format!(":{word} {code} "));
    scratch
}

#[test]
fn the_image_is_a_fixed_point_and_the_golden_one() {
    let scratch = Scratch::new();
    let report = scratch.run(BOOTSTRAP).succeeds();
    assert!(report.ends_with("\nfixed point: all three stages are identical\n"), "{report}");
    assert_eq!(report.matches(&format!(" {:.8} ", Hash::of(&image()))).count(), 3);
    assert_eq!(
        scratch.list("stages"),
        ["SHA256SUMS", "ngaImage.map", "provenance.json", "stage0", "stage1", "stage2", "tools"]
    );
    assert_eq!(scratch.list("stages/tools"), ["extend.retro", "muri.retro", "unu.retro"]);

    let sums = String::from_utf8(scratch.read("stages/SHA256SUMS")).unwrap();
    let Sums(entries) = Sums::parse("SHA256SUMS", &sums).unwrap();
    assert_eq!(entries.len(), 6);
    for (file, hash) in entries {
        assert_eq!(Hash::of(&scratch.read(format!("stages/{file}"))), hash);
    }
    let golden = embedded::TREE.read("golden/SHA256SUMS").unwrap().bytes;
    assert_eq!(sums, String::from_utf8(golden).unwrap(), "accept a change with: cargo xtask bless");
}

#[test]
fn each_engine_reaches_the_golden_image_and_is_a_variation() {
    let scratch = Scratch::with_sources();
    let varied = scratch.run("retro-image verify --vary --until stage1").succeeds();
    for engine in Engine::ALL {
        let row = format!("{:<18} equal", format!("{engine} engine"));
        assert!(varied.contains(&row), "{varied}");
        scratch.run(&format!("{JUST_THE_KERNEL} --engine {engine}")).succeeds();
    }
    scratch.run(&format!("{BOOTSTRAP} --engine quick")).is_refused("plain, fused");
}

#[test]
fn a_fault_in_retro_muri_is_caught() {
    let scratch = with_fault(ASSEMBLY, "asm:cell", "dup #201906 eq? -");
    let ran = scratch.run(JUST_THE_KERNEL);
    ran.differs("stage1/kernel differs from stage0's: 1 difference outside any word");
    ran.differs("- Version: 201906");
    ran.differs("+ Version: 201907");
    assert_ne!(scratch.read("stages/stage0/kernel"), scratch.read("stages/stage1/kernel"));
}

#[test]
fn a_kernel_too_wrong_to_run_is_still_a_difference() {
    // Every `mu......` becomes `di......`, and no header keeps its name.
    let scratch = with_fault(ASSEMBLY, "asm:cell", "dup #19 eq? - dup $p eq? -");
    let ran = scratch.run(BOOTSTRAP);
    ran.differs("stage1/kernel differs");
    assert!(ran.err.contains("did not make stage1/ngaImage"), "{ran:?}");
    assert!(!scratch.path("stages/stage0").exists());
}

#[test]
fn a_fault_in_nga_in_retro_is_caught_and_the_word_named() {
    let scratch = with_fault(NGA, "hold", "dup #123456 eq? -");
    let code = ":lay #123456 compile:lit ; immediate {{\n:hidden lay ;\n}} :last ;";
    scratch.code("retro-src/library/zz.retro", code);
    let ran = scratch.run(BOOTSTRAP);
    ran.differs("stage1/ngaImage differs from stage0's: 1 word changed");
    ran.differs("hidden   retro-src/library/zz.retro:3");
    ran.differs("+ li......  123457");
}

#[test]
fn a_fault_in_retro_unu_is_caught_at_its_line() {
    let command = "retro-src/tools/unu-command.retro";
    let wrong = "unu.retro on the seed golden/ngaImage does not give this line as Rust unu does";
    for (code, messages) in [
        ("$x c:put", &["00-layout.muri:", wrong][..]),
        ("#2 host:exit", &["unu.retro on the seed golden/ngaImage did not extract the code"]),
    ] {
        let scratch = Scratch::with_sources();
        scratch
            .write(command, [format!("~~~\n{code}\n~~~\n").into(), scratch.read(command)].concat());
        let ran = scratch.run(JUST_THE_KERNEL);
        messages.iter().for_each(|message| ran.is_refused(message));
    }
}

#[test]
fn no_result_takes_the_place_of_a_source() {
    let scratch = Scratch::new();
    scratch.code("o/stage0/kernel", "d 1");
    let ran = scratch.run("retro-image bootstrap --kernel o/stage0/kernel --until stage0 --out o");
    ran.is_refused("the output would overwrite the input o/stage0/kernel");
    assert_eq!(scratch.read("o/stage0/kernel"), b"~~~\nd 1\n~~~\n");
}

#[test]
fn a_tool_that_loops_does_not_hang_the_build() {
    let endless = Source::new("endless", "~~~\n[ TRUE ] while\n~~~\n");
    let script = Script::new("tool", vec![endless]).unwrap();
    let error = script.run(&embedded::image().unwrap(), &[], 0).unwrap_err();
    assert!(
        error.to_string().starts_with("endless:2: `while`: out of fuel: the tool seems to loop")
    );
}

#[test]
fn a_word_that_the_seed_lacks_is_named_with_its_place() {
    let scratch = Scratch::with_sources();
    scratch.code(MURI, "#1\nbrand-new");
    scratch.write("old", image());
    let lack = format!("{MURI}:3: the seed old lacks the word `brand-new`");
    scratch.run("retro-image bootstrap --seed old").is_refused(&lack);
}

#[test]
fn the_image_does_not_depend_on_the_seed() {
    let scratch = Scratch::new();
    scratch.write("seed", image());
    scratch.code("more", ":more dup ; #1000 allot");
    scratch.run("retro-extend seed more").succeeds();
    let report = scratch.run("retro-image bootstrap --seed seed --until stage1 --out o").succeeds();
    assert!(report.contains("stage1  RETRO tools on the seed"), "{report}");
    assert!(scratch.read("o/stage1/ngaImage") == image());
}

#[test]
fn nothing_stale_is_left_and_nothing_else_is_touched() {
    let scratch = Scratch::new();
    scratch.code("k", "d 1");
    scratch.write("seed", image());
    scratch.run("retro-image bootstrap --kernel k --seed seed --until stage1").succeeds();
    scratch.write("stages/tools/mine", "");
    scratch.run("retro-image bootstrap --kernel k --until stage0").succeeds();
    assert_eq!(
        scratch.list("stages"),
        ["SHA256SUMS", "ngaImage.map", "provenance.json", "stage0", "tools"]
    );
    assert_eq!(scratch.list("stages/tools"), ["mine"]);
    assert_eq!(scratch.read("stages/SHA256SUMS").iter().filter(|&&it| it == b'\n').count(), 2);
}

#[test]
fn line_ends_change_neither_the_image_nor_the_tools() {
    let (lf, crlf) = (Scratch::with_sources(), Scratch::with_sources());
    for file in embedded::TREE.files_in("").unwrap() {
        if file.ends_with("ngaImage") {
            continue;
        }
        let text = String::from_utf8(lf.read(&file)).unwrap();
        crlf.write(&file, format!("\u{feff}{}", text.trim_end().replace('\n', "\r\n")));
    }
    for scratch in [&lf, &crlf] {
        scratch.run("retro-image bootstrap --until stage1").succeeds();
    }
    for file in ["stages/SHA256SUMS", "stages/tools/extend.retro"] {
        assert!(lf.read(file) == crlf.read(file), "{file}");
    }
    crlf.run("retro-image verify --until stage0").succeeds();
}
