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
        (changed(|cells| *cells = cells.iter().flat_map(|&it| [it, it >> 31]).collect()), "64-bit"),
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
        for line in ["retro-extend -o out bad a", "retro-image bootstrap --seed bad"] {
            let ran = scratch.run(line);
            ran.is_refused(cause);
            assert!(ran.err.starts_with("bad: "), "{ran:?}");
        }
        assert_eq!(scratch.list(""), ["a", "bad"]);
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
fn an_image_is_not_source() {
    let scratch = Scratch::new();
    scratch.write("image", image());
    scratch.run("retro-extend image image").is_refused("an image, not source");
}

#[test]
fn a_hostile_name_stays_text_in_the_page() {
    let scratch = Scratch::new();
    scratch.write("a", image());
    scratch.code("names", ":<script>alert(1)</script> '</td><img> ; :x\x1b[2J ;");
    scratch.run("retro-extend -o b a names").succeeds();
    scratch.run("retro-image diff a b --html page.html").differs("2 words added");
    let page = String::from_utf8(scratch.read("page.html")).unwrap();
    assert!(page.contains("&lt;script&gt;alert(1)") && page.contains("x\\x1b[2J"));
    assert!(["<script", "<img", "\x1b", "http"].iter().all(|text| !page.contains(text)));
}
