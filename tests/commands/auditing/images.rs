//! Files that are not sound images are refused, by the host and by RETRO, each with its cause.

use nga_host::{Cell, Dictionary, Image};
use retro_selfhost::embedded;

use crate::scratch::{Scratch, image};

fn changed(change: impl FnOnce(&mut Vec<Cell>)) -> Vec<u8> {
    let mut cells = embedded::image().unwrap().image.cells().to_vec();
    change(&mut cells);
    Image::new(cells).to_bytes()
}

fn relink_newest(cells: &mut [Cell], link: Cell) {
    cells[cells[2] as usize] = link;
}

fn rename_every_word(cells: &mut [Cell]) {
    let offset = Dictionary::of(cells).unwrap().name_offset;
    let headers: Vec<_> = Dictionary::headers(cells).collect();
    headers.into_iter().for_each(|header| cells[header + offset] = Cell::from(b'x'));
}

/// The commands that need a RETRO image, with a dictionary.
const RUNNERS: [&str; 6] = [
    "retro -u bad a",
    "retro-debug -u bad a",
    "retro-extend -o out bad a",
    "retro-image bootstrap --seed bad",
    "retro-image inspect bad",
    "retro-image verify bad",
];
/// The commands that take any cells.
const READERS: [&str; 3] =
    ["retro --run bad", "retro-embedimage bad", "retro-image diff bad bad --html out"];

#[test]
fn each_fault_has_its_own_cause() {
    let whole = image();
    for (bytes, cause) in [
        (vec![], "is empty"),
        (whole[..whole.len() - 400].to_vec(), "cut short"),
        (whole[..whole.len() - 1].to_vec(), "no multiple of 4"),
        (changed(|cells| cells.resize(8_388_609, 0)), "larger than"),
        (b"~~~\n:f ;\n~~~\n".to_vec(), "text, not an image"),
        (changed(|cells| cells.iter_mut().for_each(|it| *it = it.swap_bytes())), "big-endian"),
        (
            changed(|cells| {
                let newest = cells[2];
                relink_newest(cells, newest)
            }),
            "chain loops",
        ),
        (changed(|cells| relink_newest(cells, 9_000_000)), "outside the image"),
        (changed(|cells| rename_every_word(cells)), "no `interpret`"),
    ] {
        let scratch = Scratch::new();
        scratch.write("bad", bytes);
        scratch.code("a", ":f ;");
        let is_cells = ["chain loops", "outside the image", "no `interpret`"];
        let readers = READERS.into_iter().filter(|_| !is_cells.contains(&cause));
        for line in RUNNERS.into_iter().chain(readers) {
            let ran = scratch.run(line);
            ran.is_refused(cause);
            assert!(ran.err.starts_with("bad: "), "{ran:?}");
        }
        assert_eq!(scratch.list(""), ["a", "bad"]);
    }
}

#[test]
fn an_image_with_64_bit_cells_is_read_but_never_run() {
    let scratch = Scratch::new();
    scratch.write(
        "bad",
        changed(|cells| *cells = cells.iter().flat_map(|&it| [it, it >> 31]).collect()),
    );
    scratch.code("a", ":f ;");
    for line in RUNNERS.into_iter().chain(READERS) {
        let ran = scratch.run(line);
        match line.split(' ').nth(1) {
            Some("inspect" | "verify" | "diff") => assert_eq!(ran.status, 0, "{ran:?}"),
            _ => ran.is_refused("bad: the image has 64-bit cells"),
        }
    }
}

#[test]
fn an_image_of_exactly_heap_cells_loads_everywhere() {
    let scratch = Scratch::new();
    scratch.write("bad", changed(|cells| cells.truncate(cells[3] as usize)));
    scratch.code("a", ":f ;");
    for line in RUNNERS.into_iter().chain(READERS) {
        let ran = scratch.run(line);
        assert_eq!(ran.status, 0, "{line}: {ran:?}");
    }
}

#[test]
fn an_image_must_fit_the_guest() {
    let scratch = Scratch::new();
    scratch.write("image", image());
    scratch.code("a", ":f ;");
    scratch.run("retro-extend --memory 2000 image a").is_refused("image: the image is larger than");
}

#[test]
fn extend_takes_an_image_larger_than_any_source() {
    let scratch = Scratch::new();
    scratch.write("image", changed(|cells| cells.resize(4_200_000, 0)));
    scratch.code("a", "#7 n:put");
    assert_eq!(scratch.run("retro-extend --memory 4300000 image a").succeeds(), "7");
}

#[test]
fn a_hostile_name_stays_text_in_the_page_and_in_listings() {
    let scratch = Scratch::new();
    scratch.write("a", image());
    scratch.code("names", ":<script>alert(1)</script> '</td><img> ; :x\x1b[2J ;");
    scratch.run("retro-extend -o b a names").succeeds();
    scratch.run("retro-image diff a b --html page.html").differs("2 words added");
    let page = String::from_utf8(scratch.read("page.html")).unwrap();
    assert!(page.contains("&lt;script&gt;alert(1)") && page.contains("x\\x1b[2J"));
    assert!(["<script", "<img", "\x1b", "http"].iter().all(|text| !page.contains(text)));
    for line in ["retro-image diff a b", "retro-image inspect b", "retro-image inspect b x\x1b[2J"]
    {
        let out = scratch.run(line).out;
        assert!(out.contains("x\\x1b[2J") && !out.contains('\x1b'), "{out}");
    }
}
