//! Images as they are shipped: arrays inside programs, and files in a history.

use insta::assert_snapshot;
use nga_host::Image;

use super::foreign::Release;
use crate::scratch::{Scratch, image};

fn joined(cells: impl IntoIterator<Item = impl ToString>) -> String {
    cells.into_iter().map(|cell| cell.to_string()).collect::<Vec<_>>().join(",\r\n ")
}

#[test]
fn an_array_in_any_of_four_languages_is_the_image() {
    let (scratch, cells) = (Scratch::new(), Release::of(3).cells());
    scratch.write("image", Image::new(cells.clone()).to_bytes());
    let (count, list) = (cells.len(), joined(cells));
    for text in [
        format!(
            "#include <stdint.h>\n#ifndef CELL\n#define CELL int32_t\n#endif\n/* old[] = {{1793, 1}} */\n\
             int sizes[] = {{1, 2}};\nCELL ngaImageCells = {count};\nCELL ngaImage[{count}] =\n{{ {list} }};"
        ),
        format!(
            "\u{feff}#[allow(unused)] pub const IMAGE: &'static [i32] = &[ // it's long\n{list},\n];"
        ),
        format!("// A line may end in CR alone.\rlet image: Vec<i32> = vec![{list}];"),
        format!(
            "import os  # it's a module\nimage = [0] * 9\nInitialImage = [\n{list}\n]\nx = a // b"
        ),
        format!("'use strict';\nexport const rom = new Int32Array([{list}]);"),
        scratch.run("retro-embedimage image").succeeds(),
        scratch.run("retro-embedimage --rust image").succeeds(),
    ] {
        scratch.write("array", &text);
        let ran = scratch.run("retro-image diff image array");
        assert_eq!(ran.status, 0, "{text:.200}\n{ran:?}");
    }
    scratch
        .write("array", format!("CELL ngaImage[] = {{{}}};", joined(Release::of(9).wide_cells())));
    assert!(scratch.run("retro-image inspect array").succeeds().contains(" cells of 64 bits"));
}

#[test]
fn every_command_reads_an_array_and_none_replaces_it() {
    let scratch = Scratch::new();
    scratch.write("ngaImage", image());
    let array = scratch.run("retro-embedimage").succeeds();
    scratch.write("image.c", &array);
    scratch.code("a", "#7 n:put");
    for line in ["retro -u image.c a", "retro-extend -o out image.c a"] {
        assert_eq!(scratch.run(line).succeeds(), "7");
    }
    assert_eq!(scratch.run("retro-embedimage image.c").succeeds(), array);
    scratch.run("retro-image verify image.c --until stage0").succeeds();
    scratch.run("retro-extend image.c a").is_refused("name the output with -o");
    assert_eq!(scratch.read("image.c"), array.as_bytes());
}

#[test]
fn an_array_that_could_be_misread_is_refused_at_its_line() {
    let scratch = Scratch::new();
    let refusal = |text: &str| {
        scratch.write("a.c", text);
        scratch.run("retro-embedimage a.c").err
    };
    let texts = [
        "int ngaImage[] = {1793, 1,\n0x10};",
        "int ngaImage[] = {1793, 1,\n010};",
        "int ngaImage[] = {1793, 1\n2};",
        "int ngaImage[] = {1793, 1,,\n2};",
        "int ngaImage[] = {1793, 1 + 1};",
        "int ngaImage[] = {1793, 99999999999999999999};",
        "int ngaImage[] = {1793, 1,\n#ifdef X\n2,\n#endif\n};",
        "\nint ngaImage[] = {1793, 1,",
        "int ngaImageCells = 3;\nint ngaImage[] = {1793, 1};",
        "int ngaImage[] = {1793, 1};\nint other[] = {1793, 2};",
        "int primes[] = {2, 3};",
    ];
    assert_snapshot!(texts.map(refusal).concat());
}

#[test]
fn the_including_file_may_choose_the_type_of_a_cell() {
    let scratch = Scratch::new();
    scratch.write("ngaImage", [1, 0, 0, 0]);
    scratch.write("image.c", scratch.run("retro-embedimage").succeeds());
    let main = "int main(void) { return sizeof ngaImage[0] + sizeof(CELL); }";
    for (text, size) in [
        ("#define CELL long long\n#include \"image.c\"\n", 16),
        ("#include \"image.c\"\ntypedef char CELL;\n", 5),
    ] {
        scratch.write("main.c", format!("{text}{main}"));
        assert_eq!(scratch.shell("cc -Wall -Werror main.c && ./a.out").status, size);
    }
}

#[test]
fn a_whole_listing_has_no_address_that_would_move() {
    let (scratch, old) = (Scratch::new(), Release::of(3));
    let mut new = old.clone();
    new.words[3].code += "i dudr....\n";
    for (name, mut release) in [("old", old), ("new", new)] {
        release.words[50].code += "i li......\nr w20\n";
        scratch.write(name, Image::new(release.cells()).to_bytes());
        scratch.shell(&format!("retro-image inspect --listing {name} > {name}.txt")).succeeds();
    }
    assert_snapshot!(scratch.shell("diff old.txt new.txt | grep '^[<>]'").succeeds());
}
