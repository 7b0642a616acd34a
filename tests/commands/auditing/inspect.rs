//! What `inspect` shows of an image and of a word.

use nga_host::Image;

use super::foreign::Release;
use crate::scratch::{Scratch, image};

fn extended_with(code: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("image", image());
    scratch.code("more", code);
    scratch.run("retro-extend image more").succeeds();
    scratch
}

#[test]
fn an_alias_shows_the_word_that_it_stands_for() {
    let scratch = extended_with(
        ":twice #2 * ; 'double d:create &twice d:last d:xt store &class:word reclass
         'Total var &Total 'Sum const #5 'FIVE const",
    );
    let inspect = |word: &str| scratch.run(&format!("retro-image inspect image {word}")).succeeds();
    let double = inspect("double");
    assert!(
        double.ends_with(&format!("double stands for twice:\n\n{}", inspect("twice"))),
        "{double}"
    );
    assert!(inspect("Sum").contains("Sum stands for Total:"));
    assert!(["twice", "Total", "FIVE"].iter().all(|it| !inspect(it).contains("stands for")));
}

#[test]
fn an_xt_shows_its_number_once() {
    let scratch = extended_with(":main ; &main #1 store");
    let xt = Image::from_bytes(&scratch.read("image")).unwrap().cells()[1];
    let overview = scratch.run("retro-image inspect image").succeeds();
    assert!(overview.contains(&format!("\n  the entry point: main ({xt})\n")), "{overview}");
}

#[test]
fn the_fields_of_a_header_have_their_names() {
    let mut release = Release::of(9);
    release.words[0].code += "s lib.retro\n";
    let (mut cells, header) = (release.cells(), release.header(1));
    cells[header + 3] = (header - "lib.retro".len() - 2) as i32;
    let scratch = Scratch::new();
    scratch.write("image", Image::new(cells).to_bytes());
    let word = scratch.run("retro-image inspect image word-number-1").succeeds();
    let fields: Vec<_> = word.lines().skip(4).take(6).map(|line| &line[10..]).collect();
    assert_eq!(fields[0], "source    \"lib.retro\"");
    assert!(fields[1].starts_with("hash      "), "{word}");
    assert_eq!(fields[2..], ["stack     0", "astack    0", "fstack    0", "descr     0"]);
}
