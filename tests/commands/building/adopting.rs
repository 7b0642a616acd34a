//! The installed command alone takes someone else's tree through its life.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::Stdio;

use insta::assert_snapshot;
use retro_bootstrap::files::tree::Tree;
use serde_json::Value;

use super::tree::{FULL, foreign_tree, transcript};
use crate::scratch::Scratch;

fn golden_files(scratch: &Scratch) -> BTreeMap<PathBuf, Vec<u8>> {
    let files = Tree::Folder(scratch.path("")).files_in("golden").unwrap();
    files.into_iter().map(|file| (file.clone(), scratch.read(file))).collect()
}

#[test]
fn a_foreign_tree_with_two_plans_is_blessed_changed_released_and_rebuilt() {
    let scratch = foreign_tree();
    let first = transcript(&scratch, &[&format!("verify {FULL}"), "bless --all"]);
    assert_snapshot!("the_first_blessing", first);

    scratch.shell("cp golden/snapshots/kernel.snap before").succeeds();
    scratch.edit("image/rx.muri", "d 33", "d 63");
    let review = ["verify --until stage0", "release 1.0", "bless", &format!("bless {FULL}")];
    assert_snapshot!("a_kernel_change", transcript(&scratch, &review));
    let changed = scratch.shell("diff before golden/snapshots/kernel.snap | grep '^[<>]'");
    assert_eq!(changed.succeeds(), "<   liliiire  33  0\n>   liliiire  63  0\n");

    let (release, rebuild) = (format!("release 1.0 {FULL}"), "bootstrap --from-release 1.0");
    let released = [&*release, &release, &format!("{rebuild} {FULL}"), rebuild];
    assert_snapshot!("a_release_as_the_seed", transcript(&scratch, &released));
    scratch.shell("cd golden/full/releases/1.0 && sha256sum -c SHA256SUMS").succeeds();
    scratch.shell("cd stages && sha256sum -c ../golden/full/SHA256SUMS").succeeds();
}

#[test]
fn a_killed_bless_or_release_leaves_the_earlier_files_whole() {
    let scratch = foreign_tree();
    let kill_at = |line: &str, folder: &str| {
        let mut task = scratch.command(line).stdout(Stdio::null()).spawn().unwrap();
        let is_writing = || {
            let names = std::fs::read_dir(scratch.path(folder)).into_iter().flatten().flatten();
            names.into_iter().any(|it| it.file_name().to_string_lossy().starts_with(".partial"))
        };
        while !is_writing() && task.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_micros(100));
        }
        task.kill().and_then(|()| task.wait()).unwrap();
        golden_files(&scratch)
    };
    scratch.run("retro-image bless").succeeds();
    let old = golden_files(&scratch);
    scratch.edit("image/rx.muri", "d 33", "d 63");
    let left = kill_at("retro-image bless", "golden");
    scratch.run("retro-image bless").succeeds();
    let new = golden_files(&scratch);
    assert!(left.keys().eq(old.keys()) && old != new);
    assert!(left.iter().all(|(file, bytes)| old[file] == *bytes || new[file] == *bytes));

    let mut left = kill_at("retro-image release 1", "golden/releases");
    let released = left.extract_if(.., |file, _| file.starts_with("golden/releases")).count();
    assert!(left == new && [0, 5].contains(&released), "{released}");
}

#[test]
fn nothing_built_in_stands_in_where_there_is_a_plan() {
    let scratch = foreign_tree();
    let lines = ["verify --dialect 2026", "verify", "bootstrap --from-release 0.1.0"];
    let with_usual_plan = transcript(&scratch, &lines);
    scratch.shell("mv stages plans && mv plans/plan.toml plans/base.toml").succeeds();
    let with_other_plans = transcript(&scratch, &["verify", "verify --plan plans/base.toml"]);
    scratch.write("plans/full.toml", "kernel = [");
    let with_faulty_plan = transcript(&scratch, &["verify --dialect 9.2"]);
    assert_snapshot!([with_usual_plan, with_other_plans, with_faulty_plan].join("\n"));
}

#[test]
fn the_built_in_files_are_called_that() {
    let scratch = Scratch::new();
    scratch.write("Cargo.toml", "[package]\nkernel = 'no plan'\n");
    assert_snapshot!(transcript(&scratch, &["verify --until stage0", "bless", "release 9"]));
    assert_eq!(scratch.list(""), ["Cargo.toml"]);
}

#[test]
fn the_first_plan_may_be_of_any_dialect_and_json_says_what_was_read() {
    let scratch = Scratch::new();
    scratch.code("k.muri", "d 1");
    scratch.write("stages/plan.toml", "dialect = '2026'\nkernel = ['../k.muri']");
    scratch.write("golden/2026/SHA256SUMS", "");
    for flags in ["", " --dialect 2026"] {
        let ran = scratch.run(&format!("retro-image verify --until stage0 --json{flags}"));
        let json: Value = serde_json::from_str(&ran.out).unwrap();
        let fields = ["result", "dialect", "sources", "compared_with"].map(|it| json[it].clone());
        assert_eq!(fields, ["different", "2026", "stages/plan.toml", "golden/2026/"]);
    }
}

#[test]
fn only_bless_changes_a_golden_folder_and_only_that_of_its_plan() {
    let scratch = foreign_tree();
    scratch.write("stages/my other.toml", "kernel = ['../image']");
    scratch.write("stages/here.toml", "kernel = ['../image']\ngolden = '.'");
    scratch.write("stages/ngaImage", "shipped");
    let other = scratch.run_words(&["retro-image", "verify", "--plan", "stages/my other.toml"]);
    other.is_refused("make it with: retro-image bless --plan 'stages/my other.toml'\n");
    let lines = [
        "bless --kernel image",
        "bootstrap --plan stages/here.toml",
        "bless --plan stages/here.toml",
    ];
    assert_snapshot!(transcript(&scratch, &lines));
    assert!(scratch.read("stages/ngaImage") == b"shipped" && !scratch.path("golden").exists());
}
