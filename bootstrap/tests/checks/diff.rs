//! The listing and the diff as text, HTML and JSON, on any two images with any maps.
//!
//! An input has up to four parts: an image, what to XOR it with to get the other, and the map of
//! each. So a mutation changes both images alike, or just one.

use std::collections::BTreeSet;

use nga_host::{Cell, Image};
use retro_analysis::diff::{Change, Diff, Explanation, Page, Report, Status};
use retro_analysis::{Hash, Listing, Map};
use retro_bootstrap::stages::witness::Witness;
use retro_source::Source;

use super::assert_fit_for_a_terminal;
use super::image::assert_listed;
use super::samples::{TINY_KERNEL, TINY_LIBRARY, assembled, extended, foreign};

const SEPARATOR: [u8; 4] = *b"====";
/// Stands in a map for the hash of its image, which no mutation would hit upon.
const HASH: &str = "HASH";
/// No report is longer, unless it is asked for in full.
const MOST_LINES: usize = 100;
/// Every element of the page.
const TAGS: &str = "!DOCTYPE html meta title style h1 h2 h3 figure figcaption code small svg \
                    ul li pre rect a span section table tbody tr td details summary";

pub fn seeds() -> Vec<Vec<u8>> {
    let tiny = [TINY_KERNEL, &TINY_KERNEL.replace("i re", "i du\ni re")].map(assembled);
    let real = [TINY_LIBRARY, &TINY_LIBRARY.replace(":b", ":c ; :b dup")].map(extended);
    let others = [foreign(3, 3, None), foreign(3, 4, Some(1)), foreign(9, 3, None)];
    let mut seeds: Vec<_> = others.iter().map(|other| input(&others[0], other, &[])).collect();
    for [a, b] in [[&tiny[0], &tiny[1]], [&tiny[0], &tiny[0]], [&real[0], &real[1]]] {
        let [x, y] = [a, b].map(|Witness { built, map, .. }| {
            serde_json::to_string(map).unwrap().replace(&hash(&built.image), HASH)
        });
        for maps in [&[][..], &[&*x], &["", &y], &[&x, &y]] {
            seeds.push(input(&a.built.image, &b.built.image, maps));
        }
    }
    seeds
}

fn input(a: &Image, b: &Image, maps: &[&str]) -> Vec<u8> {
    let images = [a.to_bytes(), xor(b, a).to_bytes()];
    let maps = maps.iter().map(|&map| map.into());
    images.into_iter().chain(maps).collect::<Vec<Vec<u8>>>().join(&SEPARATOR[..])
}

/// As long as `image`.
fn xor(image: &Image, mask: &Image) -> Image {
    let mask = mask.cells().iter().chain(std::iter::repeat(&0));
    Image::new(image.cells().iter().zip(mask).map(|(x, y)| x ^ y).collect())
}

fn hash(image: &Image) -> String {
    Hash::of(&image.to_bytes()).to_string()
}

pub fn check(input: &[u8]) {
    let (mut rest, mut parts) = (input, [&[][..]; 4]);
    for part in &mut parts {
        let end = rest.array_windows().position(|&it| it == SEPARATOR).unwrap_or(rest.len());
        (*part, rest) = (&rest[..end], rest.get(end + SEPARATOR.len()..).unwrap_or_default());
    }
    let [a, mask] = [parts[0], parts[1]].map(|bytes| {
        Image::new(bytes.as_chunks().0.iter().copied().map(Cell::from_le_bytes).collect())
    });
    let b = xor(&mask, &a);
    let (map_a, map_b) = (map_of(&a, parts[2]), map_of(&b, parts[3]));
    assert_compared(&Listing::of(&a, map_a.as_ref()), &Listing::of(&b, map_b.as_ref()));
}

fn map_of(image: &Image, text: &[u8]) -> Option<Map> {
    let text = String::from_utf8_lossy(text).replacen(HASH, &hash(image), 1);
    let map = Map::parse(&Source::new("m", text));
    map.inspect_err(|error| assert_fit_for_a_terminal(&error.to_string())).ok()
}

pub fn assert_compared(a: &Listing, b: &Listing) {
    [a, b].into_iter().for_each(assert_listed);
    let diff = Diff::named(["<script>", "</td>"], a, b);
    let (old, new) = (a.image.cells(), b.image.cells());
    assert_eq!([diff.equal, diff.entries.is_empty()], [old == new; 2]);
    if old.len() == new.len() && old.iter().zip(new).filter(|(x, y)| x != y).count() == 1 {
        assert!(diff.entries.iter().any(|it| it.status != Status::Moved), "one cell is no move");
        let Explanation { causes, left, .. } = &diff.explanation;
        assert!(!causes.is_empty() || !left.is_empty(), "one cell is told");
    }
    assert_explained(&diff, old, new);
    let [brief, full] = [false, true].map(|full| Report { diff: &diff, full }.to_string());
    assert!(brief.lines().count() <= MOST_LINES && brief.is_empty() == diff.equal, "{brief}");
    assert_fit_for_a_terminal(&(brief + &full));
    assert_fit_for_a_terminal(&serde_json::to_string(&diff).unwrap());

    let page = Page { diff: &diff, listings: [a, b] }.to_string();
    assert_fit_for_a_terminal(&page);
    let tags = page.split('<').skip(1).map(|tag| tag.trim_start_matches('/'));
    let names: BTreeSet<_> = tags.filter_map(|tag| tag.split([' ', '>']).next()).collect();
    assert_eq!(names.difference(&TAGS.split(' ').collect()).next(), None);
}

/// Whatever did not only move shows a line that differs, at an address that exists.
fn assert_explained(diff: &Diff, a: &[Cell], b: &[Cell]) {
    for entry in diff.entries.iter().chain(&diff.explanation.left) {
        let lines = || entry.hunks.iter().flat_map(|hunk| &hunk.lines);
        let differs = lines().any(|line| line.change != Change::Same);
        assert_eq!(differs, entry.status != Status::Moved, "{entry:?}");
        assert!(lines().all(|line| line.a < Some(a.len()) && line.b < Some(b.len())), "{entry:?}");
    }
}
