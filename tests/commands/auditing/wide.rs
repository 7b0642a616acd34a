//! Images with 64-bit cells.

use nga_host::Image;
use retro_analysis::Hash;

use super::foreign::{Release, hash, json};
use crate::scratch::Scratch;

const AUDIT: &str = "retro-image verify wide --kernel rx.txt --until stage0";

fn bytes(cells: &[i64]) -> Vec<u8> {
    cells.iter().flat_map(|cell| cell.to_le_bytes()).collect()
}

/// The sources of a release, and its images `narrow` and `wide`.
fn both_builds(release: &Release) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("rx.txt", release.muri());
    scratch.write("narrow", Image::new(release.cells()).to_bytes());
    scratch.write("wide", bytes(&release.wide_cells()));
    scratch
}

#[test]
fn signs_and_the_hashes_of_names_account_for_every_upper_half() {
    for offset in [3, 5, 6, 9] {
        let scratch = both_builds(&Release::of(offset));
        let accounted = "has 64-bit cells, and every upper half is accounted for\n";
        assert!(scratch.run(AUDIT).succeeds().ends_with(accounted));
        for line in ["retro-image diff narrow wide", "retro-image diff wide narrow"] {
            assert_eq!(scratch.run(line).succeeds(), format!("the images match: wide {accounted}"));
        }
        assert_eq!(
            scratch.run("retro-image diff wide wide").succeeds(),
            "the images are identical\n"
        );
    }
}

#[test]
fn any_other_upper_half_is_named() {
    let release = Release::of(5);
    let (visible, hidden) = (release.header(4), release.header(5));
    let cells = release.wide_cells();
    let last = cells.len() - 1;
    for (at, value) in [
        (visible + 4, cells[visible + 4] ^ 1 << 40),
        (hidden + 4, cells[hidden + 4] ^ 1 << 63),
        (visible + 3, hash("word-number-4") & !0xffff_ffff),
        (hidden - 1, cells[hidden - 1] + (1 << 32)),
        (1, 0xffff_ffff),
        (last, -1 << 32),
    ] {
        let (scratch, mut cells) = (both_builds(&release), cells.clone());
        scratch.write("sound", bytes(&cells));
        cells[at] = value;
        scratch.write("wide", bytes(&cells));
        for line in [AUDIT, "retro-image diff wide narrow", "retro-image diff sound wide"] {
            let ran = scratch.run(line);
            ran.differs(&format!("\n    cell {at}, in "));
            ran.differs(&value.to_string());
        }
        assert!(
            scratch
                .run("retro-image inspect wide")
                .succeeds()
                .contains(&format!("  cell {at}, in "))
        );
        let document = json(&scratch, "retro-image diff narrow wide");
        assert_eq!(document["entries"][0]["hunks"][0]["lines"][0]["b"], at);
        assert_eq!(scratch.run("retro-image diff wide wide").status, 0);
    }
}

#[test]
fn a_hash_that_wrapped_early_differs_from_one_that_did_not() {
    let release = Release::of(5);
    let (scratch, at) = (both_builds(&release), release.header(4) + 4);
    let mut cells = release.wide_cells();
    cells[at] = release.cells()[at].into();
    scratch.write("other", bytes(&cells));
    scratch.run("retro-image diff wide other").differs("the upper halves of 1 cell differ");
}

#[test]
fn a_change_reads_as_it_does_with_32_bits() {
    let (old, mut new) = (Release::of(9), Release::of(9));
    new.words[30].code += "i du\n";
    new.words[60].name = "another".into();
    let scratch = both_builds(&old);
    let [narrow, wide] =
        [Image::new(new.cells()).to_bytes(), bytes(&new.wide_cells())].map(|new| {
            scratch.write(
                "old",
                if new[4] == 0 { scratch.read("wide") } else { scratch.read("narrow") },
            );
            scratch.write("new", new);
            scratch.run("retro-image diff old new").out
        });
    assert!(wide.contains("beyond that: 1 word changed"), "{wide}");
    assert_eq!(wide, narrow);
    let mixed = scratch.run("retro-image diff narrow new");
    mixed.differs("\nalso, new has 64-bit cells, and every upper half is accounted for\n");
}

#[test]
fn the_file_is_shown_as_it_is() {
    let release = Release::of(5);
    let scratch = both_builds(&release);
    let (size, digest) = (release.cells().len(), Hash::of(&scratch.read("wide")).to_string());
    let overview = scratch.run("retro-image inspect wide").succeeds();
    assert!(overview.starts_with(&format!("wide: {size} cells of 64 bits, sha256 {digest}\n")));
    let word = scratch.run("retro-image inspect wide word-number-5").succeeds();
    assert!(word.contains(&format!("(64 bits: {})", hash("word-number-5"))), "{word}");
    let side = &json(&scratch, "retro-image diff narrow wide")["b"];
    assert_eq!((&side["sha256"], &side["cell_bits"]), (&digest.into(), &64.into()));
}

#[test]
fn a_damaged_file_is_refused() {
    let scratch = both_builds(&Release::of(5));
    let whole = scratch.read("wide");
    for (missing, cause) in [(4, "is no multiple of 8"), (800, "the image is cut short")] {
        scratch.write("wide", &whole[..whole.len() - missing]);
        for line in [AUDIT, "retro-image diff narrow wide", "retro-image inspect wide"] {
            scratch.run(line).is_refused(cause);
        }
    }
    scratch.write("wide", &whole[..whole.len() - 8]);
    assert!(scratch.run(AUDIT).succeeds().contains("only the last, unused cell is missing"));
}
