//! Maps, listings and diffs, on our own image and on images laid out in other ways.

use std::sync::LazyLock;

use crate::checks::samples::foreign;
use crate::checks::twins::checkout;
use nga_host::{Cell, Image};
use retro_analysis::diff::{Change, Diff, Entry, Report, Status};
use retro_analysis::{Kind, Listing, Map, Word};
use retro_bootstrap::files::disk;
use retro_bootstrap::stages::witness::stage0;
use retro_source::Dialect;
use retro_source::Source;
use retro_source::plan::Plan;

struct Build {
    kernel: Image,
    image: Image,
    map: Map,
}

static PLAN: LazyLock<Plan> = LazyLock::new(|| {
    let mut plan = Plan::of_dialect(&checkout(), Dialect::DEFAULT).unwrap();
    plan.kernel.push(Source::new("pad.muri", PAD));
    plan
});
static OURS: LazyLock<Build> = LazyLock::new(|| build(&PLAN));

/// A macro for the kernel, `pad`, which compiles a bundle that does nothing.
const PAD: &str = "~~~
: pad\ni liliju..\nd 0\nr ,
: header:pad\nr newest-header\nr pad\nr class:macro\ns pad
o 2\nr header:pad
~~~";

fn build(plan: &Plan) -> Build {
    let witness = stage0(plan).unwrap();
    Build { kernel: witness.built.kernel, image: witness.built.image, map: witness.map }
}

/// Our sources with a cell more at the start of a word.
fn with_insertion(word: &Word, in_kernel: bool) -> Plan {
    let (mut plan, place) = (PLAN.clone(), word.place.as_ref().unwrap());
    let mut sources = plan.kernel.iter_mut().chain(&mut plan.extend);
    let source = sources.find(|it| it.name == place.file).unwrap();
    let mut lines: Vec<_> =
        str::from_utf8(&source.bytes).unwrap().lines().map(String::from).collect();
    // A primitive's first bundle is what the compiler copies, so the new cell comes after that.
    let index = place.line - usize::from(word.name != "dup");
    let (line, start) = (&mut lines[index], format!(":{} ", word.name));
    *line = if in_kernel {
        format!("{line}\ni ........")
    } else {
        line.replacen(&start, &format!("{start}pad "), 1)
    };
    source.bytes = lines.join("\n").into_bytes();
    plan
}

fn with_program(code: &str) -> Build {
    let mut plan = PLAN.clone();
    plan.extend.push(Source::new("mine.retro", format!("~~~\n{code}\n~~~\n")));
    build(&plan)
}

/// The diffs with both maps, with one and with none.
fn diffs(a: &Build, b: &Build) -> [Diff; 3] {
    [(true, true), (false, true), (false, false)].map(|(x, y)| {
        Diff::between(
            &Listing::of(&a.image, x.then_some(&a.map)),
            &Listing::of(&b.image, y.then_some(&b.map)),
        )
    })
}

fn unmapped(a: &Image, b: &Image) -> Diff {
    Diff::between(&Listing::of(a, None), &Listing::of(b, None))
}

fn text(diff: &Diff) -> String {
    Report { diff, full: false }.to_string()
}

fn left(diff: &Diff) -> Vec<&String> {
    diff.explanation.left.iter().map(|it| &it.name).collect()
}

fn changes(diff: &Diff) -> Vec<&Entry> {
    diff.entries.iter().filter(|it| it.status != Status::Moved).collect()
}

/// Each changed name, then its removed and added lines, but for local labels.
fn told(diff: &Diff) -> Vec<String> {
    let lines = |entry: &Entry| {
        let lines = entry.hunks.iter().flat_map(|hunk| &hunk.lines);
        let lines = lines.filter(|it| it.change != Change::Same && entry.status == Status::Changed);
        let lines = lines.filter(|it| !it.text.ends_with(':'));
        let sign = |change| if change == Change::Added { '+' } else { '-' };
        let lines = lines.map(|it| format!("{} {}", sign(it.change), it.text.trim()));
        [format!("{:?} {}", entry.status, entry.name)].into_iter().chain(lines).collect::<Vec<_>>()
    };
    // The last tokens leave their trace in the TIB.
    changes(diff).into_iter().filter(|it| it.name != "the TIB").flat_map(lines).collect()
}

fn snapshot(build: &Build) -> Vec<String> {
    let listing = Listing::of(&build.image, Some(&build.map));
    listing.words().iter().filter(|it| it.place.is_some()).map(Word::to_string).collect()
}

#[test]
fn images_that_differ_are_never_equal() {
    let (ours, mut random) = (Listing::of(&OURS.image, None), fastrand::Rng::with_seed(4));
    assert!(Diff::between(&ours, &ours).equal);
    for round in 0..60 {
        let mut cells = OURS.image.cells().to_vec();
        let size = cells.len() as Cell;
        let at =
            if round < 10 { round / 2 } else { random.usize(..[1100, cells.len()][round % 2]) };
        cells[at] =
            cells[at].wrapping_add([1, -1, random.i32(1..size), Cell::MIN][random.usize(..4)]);
        let diff = Diff::between(&ours, &Listing::of(&Image::new(cells), None));
        assert!(!diff.equal && !changes(&diff).is_empty(), "cell {at}: {}", text(&diff));
        let told = diff.explanation.causes.len() + diff.explanation.left.len();
        assert!(told > 0, "cell {at} is not told");
    }
}

#[test]
fn an_insertion_changes_one_word_and_one_line() {
    let (listing, before) = (Listing::of(&OURS.image, Some(&OURS.map)), snapshot(&OURS));
    let in_kernel = |word: &Word| word.body.start < OURS.kernel.cells().len();
    let is_code = |word: &&Word| {
        let class = listing.class_of(word).map(|it| it.name.as_str());
        word.kind == Kind::Word && matches!(class, Some("class:word" | "class:macro"))
    };
    // A hook has to stay the first instruction of its word.
    let is_hook = |word: &Word| OURS.image.cells()[word.body.start] == 1793;
    let is_written =
        |text: &str| PLAN.extend.iter().any(|it| String::from_utf8_lossy(&it.bytes).contains(text));
    let is_colon = |word: &Word| is_written(&format!(":{} ", word.name));
    // So has a literal that the scaffold fills in afterwards.
    let is_patched = |word: &Word| is_written(&format!("&{} #1 + store", word.name));
    let words = listing.words().iter().filter(is_code).filter(|it| !is_hook(it) && !is_patched(it));
    let words = words.filter(|it| in_kernel(it) || is_colon(it));
    let (kernel, library): (Vec<_>, Vec<_>) = words.partition(|it| in_kernel(it));
    let first = listing.words().iter().find(|it| it.name == "dup").into_iter();
    let spread = kernel.into_iter().step_by(9).chain(library.into_iter().step_by(90));
    for word in first.chain(spread) {
        let edited = build(&with_insertion(word, in_kernel(word)));
        let expected = [format!("Changed {}", word.name), "+ ........".into()];
        let [both, one, none] = diffs(&OURS, &edited);
        for diff in [both, one] {
            assert_eq!(told(&diff), expected, "{}", text(&diff));
            assert_eq!(left(&diff), [&word.name], "{}", text(&diff));
        }
        // With no map, the few addresses that the library works out in the kernel look like numbers.
        assert!(told(&none).windows(2).any(|it| it == expected), "{}", text(&none));
        assert!(changes(&none).len() <= if in_kernel(word) { 8 } else { 1 }, "{}", text(&none));
        let after = snapshot(&edited);
        assert!(before.iter().zip(&after).filter(|(x, y)| x != y).count() <= 2, "{}", word.name);
        if in_kernel(word) {
            assert_eq!(changes(&unmapped(&OURS.kernel, &edited.kernel)).len(), 1);
        }
    }
}

#[test]
fn every_real_change_is_shown_and_nothing_else() {
    let table: [(&str, &str, &[&str]); 8] = [
        (":w #5 ;", ":w #6 ;", &["Changed w", "- li......  5", "+ li......  6"]),
        (":w 'ab ;", ":w 'abc ;", &["Changed w", "- \"ab\"", "+ \"abc\""]),
        (
            ":w ;",
            ":w ; immediate",
            &["Changed w", "- class     class:word", "+ class     class:macro"],
        ),
        (":v ; :z ;", ":w ; :z ;", &["Added w", "Removed v"]),
        (":u ; :v ; :w u ;", ":u ; :v ; :w v ;", &["Changed w", "- lica....  u", "+ lica....  v"]),
        (
            ":v ; &v :v ; drop :w v ;",
            ":v ; &v :v ; :w #0 drop ; here #4 - Heap store compile:call compile:ret",
            &["Changed w", "- lica....  v", "+ lica....  v~1"],
        ),
        (":v ; :w v ;", ":v dup ; :v ; :w v ;", &["Added v"]),
        (
            ":w [ 'a [ repeat 0; again ] ] ; &w 'P var<n> d:last 'Q const",
            ":w dup [ 'a [ repeat 0; again ] ] ; &w 'P var<n> d:last 'Q const",
            &["Changed w", "+ du......"],
        ),
    ];
    for (old, new, expected) in table {
        let [old, new] = [old, new].map(|code| with_program(&format!("{code} :end ;")));
        for diff in diffs(&old, &new) {
            assert_eq!(told(&diff), expected, "{}", text(&diff));
        }
    }
}

#[test]
fn a_map_tells_a_number_from_an_address_of_the_same_value() {
    let plain = with_program(":u ; :v ;");
    let address = Listing::of(&plain.image, None)
        .words()
        .iter()
        .rfind(|it| it.name == "v")
        .unwrap()
        .body
        .start;
    let old = with_program(&format!(":u ; :v ; :w #{address} &v ;"));
    let new = with_program(&format!(":u dup ; :v ; :w #{} &v ;", address + 1));
    let [lost, found] = [address, address + 1].map(|it| format!("li......  {it}"));
    let expected =
        ["Changed u", "+ du......", "Changed w", &format!("- {lost}"), &format!("+ {found}")];
    assert_eq!(told(&diffs(&old, &new)[0]), expected);
    assert!(snapshot(&old).last().unwrap().contains(&format!("{lost}\n  li......  v\n")));
}

#[test]
fn every_header_layout_and_style_is_read() {
    for offset in [3, 4, 5, 6, 9] {
        let image = foreign(offset, 30, None);
        for grown in [1, 11, 29] {
            let diff = unmapped(&image, &foreign(offset, 30, Some(grown)));
            assert_eq!(told(&diff), [&format!("Changed w{grown}\\x1b[2J"), "+ du......"]);
        }
        let text: String = Listing::of(&image, None).words().iter().map(Word::to_string).collect();
        assert!(
            text.contains("text      \"hi\"") && text.contains("  [\n    lica....  interpret\n")
        );
        assert!(!text.contains('\x1b'));
    }
}

#[test]
fn large_images_and_large_words_are_compared() {
    let diff = unmapped(&foreign(3, 3000, None), &foreign(3, 3000, Some(1)));
    assert_eq!(diff.summary(), "1 word changed, 2998 only moved");
    let [a, b] = [1, 2].map(|seed| {
        let (mut cells, mut random) =
            (foreign(3, 1, None).cells().to_vec(), fastrand::Rng::with_seed(seed));
        cells.extend((0..40_000).map(|_| random.i32(0..3000)));
        cells[3] = cells.len() as Cell;
        Image::new(cells)
    });
    assert_eq!(unmapped(&a, &b).summary(), "1 word changed");
}

#[test]
fn what_lies_outside_words_is_told_as_such() {
    let last = OURS.image.cells().len() - 1;
    for (at, name) in [(4, "the image header"), (1030, "the TIB"), (last, "the end of the image")] {
        let mut cells = OURS.image.cells().to_vec();
        cells[at] += 1;
        let diff = unmapped(&OURS.image, &Image::new(cells));
        let entries: Vec<_> = diff.entries.iter().map(|it| (it.kind, it.name.as_str())).collect();
        assert_eq!(entries, [(Kind::Outside, name)]);
    }
}

#[test]
fn images_without_a_dictionary_are_compared_by_address() {
    let diff = unmapped(&Image::new(vec![1, 2]), &Image::new(vec![1, 3, 4]));
    assert_eq!(told(&diff), ["Changed the image", "- cell 1: 2", "+ cell 1: 3", "+ cell 2: 4"]);
    assert!(diff.a.fault.is_some());
}

#[test]
fn a_map_is_reproducible_and_tied_to_its_image() {
    let parse = |text: String| Map::parse(&Source::new("m", text));
    let text = OURS.map.to_json();
    assert_eq!(text, build(&PLAN).map.to_json());
    assert_eq!(parse(text.clone()).unwrap(), OURS.map);
    let error = parse(text.replace("\"format_version\": 1", "\"format_version\": 2")).unwrap_err();
    assert_eq!(error.to_string(), "m: the map has format 2; only 1 is known");

    let folder = tempfile::tempdir().unwrap();
    let (map, image) = (folder.path().join("ngaImage.map"), folder.path().join("stage0/ngaImage"));
    std::fs::create_dir(folder.path().join("stage0")).unwrap();
    std::fs::write(&map, text).unwrap();
    let other = foreign(3, 2, None);
    assert!(disk::map(&image, |it| it.fits(&OURS.image), None).unwrap().is_some());
    assert!(disk::map(&image, |it| it.fits(&OURS.kernel), None).unwrap().is_some());
    assert!(disk::map(&image, |it| it.fits(&other), None).unwrap().is_none());
    assert!(disk::map(&image, |it| it.fits(&other), Some(&map)).is_err());
}
