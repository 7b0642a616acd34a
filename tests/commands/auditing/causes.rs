//! `diff` names the cause of a difference first, once, and then what is left.

use insta::assert_snapshot;
use nga_host::Cell;

use super::foreign::{Release, WORDS, Word, diff_after, json, pair};

/// Gives one word another number, which no cause may hide.
fn change_one_word(release: &mut Release) {
    release.words[77].code = release.words[77].code.replace("d -77", "d -7777");
}

#[test]
fn another_header_layout_is_one_line() {
    // The kernel has to know where names are, so it changes too.
    for (from, to) in [(3, 4), (4, 5), (5, 6), (6, 9), (9, 3)] {
        let (ran, _) = diff_after(Release::of(from), |new| {
            *new = Release::of(to);
            change_one_word(new);
        });
        assert_snapshot!(format!("layout_{from}_to_{to}"), ran);
    }
}

#[test]
fn a_field_that_is_put_before_the_others_is_found() {
    let (ran, _) = diff_after(Release::of(5), |new| (new.offset, new.hash) = (6, Some(5)));
    assert_snapshot!(ran);
}

#[test]
fn a_field_that_differs_everywhere_is_told_once() {
    let (ran, _) = diff_after(Release { hash: None, ..Release::of(5) }, |new| {
        new.hash = Some(4);
        change_one_word(new);
    });
    assert_snapshot!(ran);
}

/// A release in which the first `count` words are in one namespace.
fn with_family(namespace: &str, count: usize) -> Release {
    let mut release = Release::of(5);
    for (index, word) in release.words.iter_mut().take(count).enumerate() {
        word.name = format!("{namespace}:{index}");
    }
    release
}

#[test]
fn a_rename_is_a_line() {
    let (ran, scratch) =
        diff_after(with_family("prefix", 13), |new| *new = with_family("sigil", 13));
    assert_snapshot!(ran);

    let document = json(&scratch, "retro-image diff old new");
    let entries = document["entries"].as_array().unwrap();
    let count = |status: &str| entries.iter().filter(|it| it["status"] == status).count();
    assert_eq!([count("added"), count("removed")], [13, 13]);
    assert_eq!(document["explanation"]["causes"][0]["kind"], "renamed-family");
}

#[test]
fn a_large_family_is_a_line_and_its_changes_still_show() {
    let (ran, scratch) = diff_after(with_family("set", 100), |new| {
        *new = with_family("array", 100);
        change_one_word(new);
    });
    assert_snapshot!(ran);
    scratch.run("retro-image diff old new --full").differs("    set:99 -> array:99\n");
}

#[test]
fn a_word_is_renamed_only_if_it_means_the_same() {
    let (ran, _) = diff_after(Release::of(3), |new| new.words[77].name = "other".into());
    assert_snapshot!(ran);
    let (ran, _) = diff_after(Release::of(3), |new| {
        new.words[77].name = "other".into();
        change_one_word(new);
    });
    assert_snapshot!("a_changed_word_is_not_renamed", ran);
}

#[test]
fn callers_show_that_a_word_was_renamed_as_it_changed() {
    let mut old = Release::of(3);
    old.words[90].code += "i lica....\nr w77\n";
    let (ran, _) = diff_after(old, |new| {
        new.words[77].name = "other".into();
        change_one_word(new);
    });
    assert_snapshot!(ran);
}

#[test]
fn a_moved_tib_is_one_line() {
    let with_tib = |tib: usize| {
        let mut release = Release { tib, ..Release::of(9) };
        release.words[3].code += "i li......\nr tib\n";
        if tib != 1025 {
            change_one_word(&mut release);
        }
        let mut cells = release.cells();
        if let Some(buffer) = cells.get_mut(tib..tib + 4) {
            buffer.copy_from_slice(&b"last".map(Cell::from));
        }
        cells
    };
    for tib in [900, 1400, 500_000] {
        let ran = pair(with_tib(1025), with_tib(tib)).run("retro-image diff old new");
        assert_snapshot!(format!("tib_at_{tib}"), ran);
    }
}

#[test]
fn a_moved_library_is_one_line() {
    let (ran, _) = diff_after(Release::of(3), |new| {
        new.start = 2048;
        change_one_word(new);
    });
    assert_snapshot!(ran);
}

#[test]
fn a_buffer_beyond_the_image_moves_with_its_pointers() {
    let with_buffer = |start: usize, user: &str| {
        let mut release = Release::of(3);
        for (index, word) in release.words.iter_mut().take(4).enumerate() {
            word.code += &format!("i li{user}....\nd {}\n", start + index);
        }
        release
    };
    let (ran, _) = diff_after(with_buffer(90_000, "fe"), |new| {
        *new = with_buffer(70_000, "fe");
        change_one_word(new);
    });
    assert_snapshot!(ran);
    let (ran, _) = diff_after(with_buffer(90_000, "mu"), |new| *new = with_buffer(70_000, "mu"));
    ran.differs("the images differ: 4 words changed\n");
}

#[test]
fn the_same_change_in_many_words_is_shown_once() {
    let (ran, _) = diff_after(Release::of(3), |new| {
        new.words.iter_mut().take(70).for_each(|it| it.code = it.code.replace("i ad..", "i swad"));
        change_one_word(new);
    });
    assert_snapshot!(ran);
}

#[test]
fn words_in_another_order_are_named() {
    let (ran, _) = diff_after(Release::of(3), |new| new.words[10..40].rotate_left(1));
    assert_snapshot!(ran);
}

#[test]
fn signed_text_is_named_without_the_sources() {
    let mut release = Release::of(3);
    let (name, label) = ("greeting".into(), "greeting".into());
    release.words.push(Word { name, label, code: "s gr\u{fc}\u{df}e\n".into(), hidden: false });
    let unsigned = release.cells();
    let mut signed = unsigned.clone();
    signed[release.header(WORDS - 1)..]
        .iter_mut()
        .filter(|it| (128..256).contains(*it))
        .for_each(|it| *it -= 256);
    let ran = pair(unsigned, signed).run("retro-image diff old new");
    assert_snapshot!(ran);
}

#[test]
fn leftovers_in_the_tib_are_a_line_unless_nothing_else_differs() {
    let (old, mut new) = (Release::of(3), Release::of(3));
    let with_token = |mut cells: Vec<Cell>| {
        cells[1025..1028].copy_from_slice(&b"end".map(Cell::from));
        cells
    };
    let ran = pair(old.cells(), with_token(new.cells())).run("retro-image diff old new");
    assert_snapshot!("only_leftovers", ran);
    change_one_word(&mut new);
    let scratch = pair(old.cells(), with_token(new.cells()));
    let ran = scratch.run("retro-image diff old new");
    assert_snapshot!("leftovers_and_a_word", ran);
    scratch.run("retro-image diff old new --full").differs("+ \"end\"");
}
