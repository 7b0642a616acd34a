//! The examples in the tour, and in the page on the dialects.

use crate::language::cases::check_in;
use crate::language::dialect_2026::renames;

const DIALECTS: &str = include_str!("../../../docs/dialects.md");

/// A `retro` block of a page is one program. After `=>` is what a line prints and leaves.
fn check_page(dialect: &str, page: &str) {
    let mut table = String::new();
    for block in page.split("```retro\n").skip(1) {
        let (mut source, mut expected) = (String::new(), String::new());
        for line in block.lines().take_while(|&line| line != "```") {
            match line.split_once(" => ") {
                Some((code, result)) => {
                    source += &format!("{code} sp dump-stack reset ");
                    expected += &format!("{result} ");
                }
                None => source += &format!("{line} "),
            }
        }
        table += &format!("{source}\t{expected}\n");
    }
    assert!(!table.is_empty());
    check_in(dialect, &table);
}

#[test]
fn the_tour_is_true() {
    check_page("2019", include_str!("../../../docs/tour.md"));
}

#[test]
fn the_examples_of_2026_are_true() {
    check_page("2026", DIALECTS);
}

#[test]
fn the_page_on_dialects_lists_every_renamed_word() {
    let mut renames = renames();
    renames.retain(|old, new| {
        !old.starts_with("prefix:") && !DIALECTS.contains(&format!("| `{old}` | `{new}` |"))
    });
    assert!(renames.is_empty(), "{renames:?}");
}
