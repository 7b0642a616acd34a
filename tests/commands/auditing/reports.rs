//! A report is as long as a person can use, and says which side is which.

use insta::assert_snapshot;
use nga_host::Image;

use super::foreign::{Release, WORDS, diff_after, json};
use crate::scratch::{Scratch, image};

#[test]
fn a_change_of_one_line_reads_in_a_dozen() {
    let (ran, _) = diff_after(Release::of(9), |new| {
        new.words[77].code = new.words[77].code.replace("i ad", "i du\ni ad");
    });
    assert_snapshot!(ran);
}

#[test]
fn many_changes_do_not_flood_the_terminal() {
    for count in [4, 9, 50] {
        let (ran, scratch) = diff_after(Release::of(3), |new| {
            new.words
                .iter_mut()
                .take(count)
                .for_each(|it| it.code = it.code.replace("d -", "d -9"));
        });
        ran.differs(&format!("the images differ: {count} words changed\n"));
        assert!(ran.out.lines().count() <= 48, "{ran:?}");
        assert_eq!(ran.out.ends_with("--full shows everything\n"), count == 50, "{ran:?}");
        let full = scratch.run("retro-image diff old new --full").out;
        assert_eq!(full.matches("\n    + li......  -9").count(), count);
    }
}

#[test]
fn one_huge_word_does_not_either() {
    let (ran, _) = diff_after(Release::of(3), |new| {
        new.words[7].code += &format!("s {}\n", "long ".repeat(200));
        new.words[7].code.extend((0..500).map(|it| format!("i li......\nd -{it}\n")));
    });
    ran.differs("more lines\n--full shows everything\n");
    assert!(ran.out.lines().count() <= 48 && ran.out.lines().all(|it| it.len() < 240), "{ran:?}");
}

#[test]
fn unrelated_images_fit_a_screen() {
    let scratch = Scratch::new();
    scratch.write("old", image());
    scratch.write("new", Image::new(Release::of(5).cells()).to_bytes());
    let ran = scratch.run("retro-image diff old new");
    ran.differs("the images differ: they have little in common");
    assert!(
        ran.out.lines().count() <= 24 && ran.out.ends_with("--full shows everything\n"),
        "{ran:?}"
    );
    let full = scratch.run("retro-image diff old new --full").out;
    assert!((0..WORDS).all(|it| full.contains(&format!("\n  word-number-{it}   added"))));

    let line = "retro-image verify new --until stage0";
    assert!(scratch.run(line).out.lines().count() <= 24);
    assert!(scratch.run(&format!("{line} --full")).out.lines().count() > 1000);
}

#[test]
fn the_page_and_the_json_tell_the_same() {
    let (ran, scratch) = diff_after(Release::of(3), |new| {
        *new = Release::of(4);
        new.words[9].code += "i du\n";
    });
    let cause = ran.out.lines().next().unwrap().strip_prefix("the images differ: ").unwrap();
    scratch.run("retro-image diff old new --html page.html");
    let page = String::from_utf8(scratch.read("page.html")).unwrap();
    assert!(page.contains(cause) && page.contains("<td class=\"removed\">old</td>"), "{page}");
    assert_eq!(page.matches("<section").count(), 2);

    let document = json(&scratch, "retro-image diff old new");
    assert_eq!(document["explanation"]["causes"][0]["text"], cause);
    assert_eq!(document["explanation"]["left"][1]["name"], "word-number-9");
    let entries = document["entries"].as_array().unwrap();
    assert!(entries.iter().filter(|it| it["status"] == "changed").count() > WORDS);
}

#[test]
fn the_page_never_replaces_an_image() {
    let (_, scratch) = diff_after(Release::of(3), |_| {});
    let before = scratch.read("new");
    scratch.run("retro-image diff old new --html new").is_refused("new");
    scratch.write("ngaImage.map", "{}");
    scratch.run("retro-image diff old new --html ngaImage.map").is_refused("would overwrite");
    assert_eq!(scratch.read("new"), before);
}
