//! The listing of the kernel and of each later source file, against the golden snapshots.
//!
//! These tests are in this package so that they run, and fail, before any that compares hashes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use retro_analysis::Listing;
use retro_bootstrap::files::tree::Tree;
use retro_bootstrap::records::golden::Golden;
use retro_bootstrap::records::snapshots::{self, SNAPSHOTS_FOLDER};
use retro_bootstrap::stages::witness::stage0;
use retro_source::Dialect;
use retro_source::plan::Plan;
use similar::{ChangeTag, TextDiff};

fn checkout() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn plan(dialect: &'static Dialect) -> Plan {
    Plan::of_dialect(&Tree::Folder(checkout()), dialect).unwrap()
}

fn listings(plan: &Plan) -> BTreeMap<String, String> {
    let witness = stage0(plan).unwrap();
    snapshots::of(&Listing::of(&witness.built.image, Some(&witness.map)), plan)
}

/// The files in a dialect's folder of snapshots, by their paths within its golden folder.
fn kept(dialect: &Dialect) -> BTreeMap<String, Vec<u8>> {
    let golden = Tree::Folder(checkout().join(Golden::folder(dialect)));
    let files = golden.files_in(SNAPSHOTS_FOLDER).unwrap().into_iter();
    files.map(|file| golden.read(file).unwrap()).map(|it| (it.name, it.bytes)).collect()
}

/// It writes nothing, because only `bless` accepts the snapshots together with the hashes.
#[test]
fn the_listings_are_the_golden_ones() {
    let mut changes = String::new();
    for dialect in Dialect::ALL {
        let (old, listings) = (kept(dialect), listings(&plan(dialect)));
        let new: BTreeMap<_, _> =
            listings.iter().map(|(name, text)| snapshots::file(name, text)).collect();
        for file in old.keys().chain(new.keys()).collect::<BTreeSet<_>>() {
            let [old, new] = [&old, &new].map(|files| files.get(file).map_or(&[][..], |it| it));
            let (old, new) = (String::from_utf8_lossy(old), String::from_utf8_lossy(new));
            let (path, diff) = (Golden::folder(dialect) + file, TextDiff::from_lines(&old, &new));
            changes += &diff.unified_diff().header(&path, "the sources").to_string();
        }
    }
    assert!(changes.is_empty(), "{changes}\naccept it with: cargo xtask bless --all");
}

#[test]
fn one_more_instruction_in_the_kernel_changes_one_line() {
    let (before, mut plan) = (listings(&plan(Dialect::DEFAULT)), plan(Dialect::DEFAULT));
    let file = plan.kernel.iter_mut().find(|source| source.name.contains("memory")).unwrap();
    let text = String::from_utf8(file.bytes.clone()).unwrap().replace('\r', "");
    file.bytes = text.replacen("\n: fetch-next\n", "\n: fetch-next\ni dudr....\n", 1).into_bytes();
    let after = listings(&plan);
    let [before, after] = [before, after].map(|all| all.into_values().collect::<String>());
    let diff = TextDiff::from_lines(&before, &after);
    let changes = diff.iter_all_changes().filter(|change| change.tag() != ChangeTag::Equal);
    assert_eq!(changes.map(|change| change.value().trim()).collect::<Vec<_>>(), ["dudr...."]);
}
