//! Odd images and maps that the listing and the diff must take in their stride.

use crate::checks::diff::assert_compared;
use crate::checks::samples::{TINY_KERNEL, assembled, foreign};
use nga_host::{Cell, Image};
use retro_analysis::{Listing, Map};
use retro_source::Source;
use retro_source::dialect;

/// An image whose last word has this name, and the body that `body` makes from its xt.
fn with_word(name: &str, body: impl FnOnce(Cell) -> Vec<Cell>) -> Image {
    let mut cells = foreign(3, 1, None).cells().to_vec();
    let (header, xt) = (cells.len() as Cell, (cells.len() + name.len() + 4) as Cell);
    cells.extend([cells[2], xt, 5]);
    cells.extend(name.bytes().map(Cell::from).chain([0]).chain(body(xt)));
    (cells[2], cells[3]) = (header, cells.len() as Cell);
    Image::new(cells)
}

fn last_lines(image: &Image) -> Vec<String> {
    let listing = Listing::of(image, None);
    listing.words().last().unwrap().lines.iter().map(|line| line.text.clone()).collect()
}

#[test]
fn a_jump_may_lead_anywhere() {
    for target in [-1, -2, 0, Cell::MIN, Cell::MAX] {
        let lines = last_lines(&with_word("w", |_| vec![1793, target]));
        assert_eq!(lines[4], format!("liju....  {target}"));
    }
}

/// Each `ca` is also a character, so each may start the string that the one before it skips.
#[test]
fn a_string_is_found_after_a_long_run_of_calls() {
    let calls = 50_000;
    let body = |xt| [vec![8; calls], vec![104, 105, 0, 1, xt + calls as Cell, 10]].concat();
    let lines = last_lines(&with_word("w", body));
    assert_eq!(lines[calls + 3..][..3], ["ca......", ".1:", "text      \"hi\""]);
}

#[test]
fn a_reference_clips_a_long_name() {
    let lines = last_lines(&with_word(&"n".repeat(1000), |xt| vec![2049, xt]));
    assert_eq!(lines[3], format!("name      \"{}\"", "n".repeat(1000)));
    assert_eq!(lines[4], format!("lica....  {}...", "n".repeat(64)));
}

#[test]
fn headers_that_overlap_do_not_share_their_names() {
    let mut cells = foreign(3, 1, None).cells().to_vec();
    let first = cells.len() as Cell;
    cells.extend([cells[2]].into_iter().chain(first..first + 5000));
    cells[2] = first + 4990;
    let all = dialect::headers(&cells);
    assert!(all.len() > 4990 && all.iter().map(|it| it.name.len()).sum::<usize>() < cells.len());
}

#[test]
fn a_file_name_in_a_map_is_bounded_and_escaped() {
    let [a, b] = [TINY_KERNEL, &TINY_KERNEL.replace("d 7", "d 8")].map(assembled);
    let naming =
        |file: &str| Map::parse(&Source::new("m", a.map.to_json().replace(r"\u001b", file)));
    let map = naming("\x7f\u{9b}").unwrap();
    assert_compared(&Listing::of(&a.built.image, Some(&map)), &Listing::of(&b.built.image, None));
    let refusal = "m: this is not a map: a file's name is longer than 4096 bytes";
    assert_eq!(naming(&"x".repeat(5000)).unwrap_err().to_string(), refusal);
}
