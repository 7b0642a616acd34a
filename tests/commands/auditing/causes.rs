//! `diff` names the cause of a difference first, once, and then what is left.

use nga_host::Cell;

use super::foreign::{Release, WORDS, Word, diff_after, json, pair};

/// Gives one word another number, which no cause may hide.
fn change_one_word(release: &mut Release) {
    release.words[77].code = release.words[77].code.replace("d -77", "d -7777");
}

#[track_caller]
fn assert_only_that_word_is_left(out: &str) {
    assert!(out.contains("\nbeyond that: 1 word changed"), "{out}");
    assert!(out.contains("    - li......  -77\n    + li......  -7777\n"), "{out}");
    assert!(out.lines().count() <= 16, "{out}");
}

#[test]
fn another_header_layout_is_one_line() {
    for (from, to, cause) in [
        (3, 4, "gains a field, at offset 3, so names start at offset 4 instead of 3"),
        (4, 5, "gains a field, at offset 4"),
        (5, 6, "gains a field, at offset 5"),
        (6, 9, "gains 3 fields, at offsets 6, 7 and 8"),
        (9, 3, "loses 6 fields"),
    ] {
        let (ran, _) = diff_after(Release::of(from), |new| {
            *new = Release::of(to);
            change_one_word(new);
        });
        ran.differs(&format!("the images differ: in new every header {cause}"));
        // The kernel has to know where names are, so it changes too.
        ran.differs("\nbeyond that: 2 words changed");
        ran.differs(&format!("    + puliadli  {to}  "));
        ran.differs("    + li......  -7777\n");
        assert!(ran.out.lines().count() <= 20, "{ran:?}");
    }
}

#[test]
fn a_field_that_is_put_before_the_others_is_found() {
    let (ran, _) = diff_after(Release::of(5), |new| (new.offset, new.hash) = (6, Some(5)));
    ran.differs("gains a field, at offset 4, so names start at offset 6 instead of 5\nbeyond");
}

#[test]
fn a_field_that_differs_everywhere_is_told_once() {
    let (ran, _) = diff_after(Release { hash: None, ..Release::of(5) }, |new| {
        new.hash = Some(4);
        change_one_word(new);
    });
    ran.differs("the images differ: `hash` differs in 126 headers");
    assert_only_that_word_is_left(&ran.out);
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
    let lines: Vec<_> = ran.out.lines().collect();
    assert_eq!(lines[0], "the images differ: 13 words renamed from `prefix:X` to `sigil:X`");
    assert_eq!(
        lines[1..14],
        Vec::from_iter((0..13).map(|it| format!("    prefix:{it} -> sigil:{it}")))
    );
    assert_eq!(lines[14..], ["beyond that: 107 words only moved"]);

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
    ran.differs("100 words renamed from `set:X` to `array:X`\nbeyond that: 1 word changed");
    ran.differs("array:77 (was set:77)");
    assert_only_that_word_is_left(&ran.out);
    scratch.run("retro-image diff old new --full").differs("    set:99 -> array:99\n");
}

#[test]
fn a_word_is_renamed_only_if_it_means_the_same() {
    let (ran, _) = diff_after(Release::of(3), |new| new.words[77].name = "other".into());
    ran.differs(
        "the images differ: `word-number-77` is renamed to `other`\nbeyond that: 42 words only",
    );
    let (ran, _) = diff_after(Release::of(3), |new| {
        new.words[77].name = "other".into();
        change_one_word(new);
    });
    ran.differs("the images differ: 1 word changed, 1 added, 1 removed");
}

#[test]
fn callers_show_that_a_word_was_renamed_as_it_changed() {
    let mut old = Release::of(3);
    old.words[90].code += "i lica....\nr w77\n";
    let (ran, _) = diff_after(old, |new| {
        new.words[77].name = "other".into();
        change_one_word(new);
    });
    ran.differs("the images differ: `word-number-77` is renamed to `other`\n");
    assert_only_that_word_is_left(&ran.out);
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
        ran.differs(&format!(
            "(TIB) has moved to cells {tib} to {}, from 1025 to 1125\n",
            tib + 100
        ));
        assert_only_that_word_is_left(&ran.out);
    }
}

#[test]
fn a_moved_library_is_one_line() {
    let (ran, _) = diff_after(Release::of(3), |new| {
        new.start = 2048;
        change_one_word(new);
    });
    ran.differs("the images differ: in new the library starts at cell 2048 instead of 1536\n");
    assert_only_that_word_is_left(&ran.out);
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
    ran.differs("a buffer has moved from cell 90000 to 70000, and with it 4 pointers");
    assert_only_that_word_is_left(&ran.out);
    let (ran, _) = diff_after(with_buffer(90_000, "mu"), |new| *new = with_buffer(70_000, "mu"));
    ran.differs("the images differ: 4 words changed\n");
}

#[test]
fn the_same_change_in_many_words_is_shown_once() {
    let (ran, _) = diff_after(Release::of(3), |new| {
        new.words.iter_mut().take(70).for_each(|it| it.code = it.code.replace("i ad..", "i swad"));
        change_one_word(new);
    });
    ran.differs("the images differ: 70 words changed in the same way: `word-number-0`, ");
    ran.differs("\n    - ad......\n    + swad....\nbeyond");
    assert_only_that_word_is_left(&ran.out);
}

#[test]
fn words_in_another_order_are_named() {
    let (ran, _) = diff_after(Release::of(3), |new| new.words[10..40].rotate_left(1));
    ran.differs(
        "the images differ: the order of definition changed for 1 word: `word-number-10`\n",
    );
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
    ran.differs("new holds the bytes of text that is not ASCII as signed: 4 cells in `greeting`");
    assert_eq!(ran.out.lines().count(), 1, "nothing has moved: {ran:?}");
}

#[test]
fn leftovers_in_the_tib_are_a_line_unless_nothing_else_differs() {
    let (old, mut new) = (Release::of(3), Release::of(3));
    let with_token = |mut cells: Vec<Cell>| {
        cells[1025..1028].copy_from_slice(&b"end".map(Cell::from));
        cells
    };
    let ran = pair(old.cells(), with_token(new.cells())).run("retro-image diff old new");
    ran.differs("+ text      \"end\"   (cell 1025)");
    change_one_word(&mut new);
    let scratch = pair(old.cells(), with_token(new.cells()));
    let ran = scratch.run("retro-image diff old new");
    ran.differs("the images differ: 1 word changed\n");
    assert!(
        ran.out.ends_with("left other text in the TIB\n") && ran.out.lines().count() <= 12,
        "{ran:?}"
    );
    scratch.run("retro-image diff old new --full").differs("+ \"end\"");
}
