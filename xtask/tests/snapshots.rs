//! The listing of the kernel and of each later source file, against `golden/snapshots/`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use retro_bootstrap::image::listing::Listing;
use retro_bootstrap::records::snapshots;
use retro_bootstrap::source::plan::{PLAN_FILE, Plan};
use retro_bootstrap::source::tree::Tree;
use retro_bootstrap::stages::pipeline::stage0;
use similar::{ChangeTag, TextDiff};

fn checkout() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn plan() -> Plan {
    Plan::read(&Tree::Folder(checkout()), PLAN_FILE).unwrap()
}

fn listings(plan: &Plan) -> BTreeMap<String, String> {
    let witness = stage0(plan).unwrap();
    snapshots::of(&Listing::of(&witness.built.image, Some(&witness.map)), plan)
}

/// After a change that is meant, `cargo xtask bless` accepts these along with the hashes.
#[test]
fn the_listings_are_the_golden_ones() {
    let (listings, folder) = (listings(&plan()), checkout().join("golden/snapshots"));
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(&folder);
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    for (name, text) in &listings {
        settings.bind(|| insta::assert_snapshot!(name.as_str(), text));
    }
    let files = Tree::Folder(folder).files_in("").unwrap();
    let kept = files.iter().filter_map(|file| file.to_str()?.strip_suffix(".snap"));
    let orphans: Vec<_> = kept.filter(|&name| !listings.contains_key(name)).collect();
    assert!(orphans.is_empty(), "these snapshots have no source: {orphans:?}");
}

#[test]
fn one_more_instruction_in_the_kernel_changes_one_line() {
    let (before, mut plan) = (listings(&plan()), plan());
    let file = plan.kernel.iter_mut().find(|source| source.name.contains("memory")).unwrap();
    let text = String::from_utf8(file.bytes.clone()).unwrap().replace('\r', "");
    file.bytes = text.replacen("\n: fetch-next\n", "\n: fetch-next\ni dudr....\n", 1).into_bytes();
    let after = listings(&plan);
    let [before, after] = [before, after].map(|all| all.into_values().collect::<String>());
    let diff = TextDiff::from_lines(&before, &after);
    let changes = diff.iter_all_changes().filter(|change| change.tag() != ChangeTag::Equal);
    assert_eq!(changes.map(|change| change.value().trim()).collect::<Vec<_>>(), ["dudr...."]);
}
