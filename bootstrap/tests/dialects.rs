//! Listings and diffs of the dialects whose headers and text are not those of 2019.

use crate::checks::diff::assert_compared;
use crate::checks::twins::checkout;
use nga_host::{Cell, Image};
use retro_analysis::diff::{Diff, Report};
use retro_analysis::{Disassembly, Listing};
use retro_bootstrap::stages::witness::{Witness, stage0};
use retro_source::Source;
use retro_source::dialect;
use retro_source::dialect::{Dialect, FORTH_9_2, RETRO_2026};
use retro_source::plan::Plan;

fn plan(dialect: &'static Dialect) -> Plan {
    Plan::of_dialect(&checkout(), dialect).unwrap()
}

/// The build of a dialect with some text of its sources replaced.
fn edited(dialect: &'static Dialect, old: &str, new: &str) -> Witness {
    let mut plan = plan(dialect);
    let mut sources = plan.kernel.iter_mut().chain(&mut plan.extend);
    let source = sources.find(|it| str::from_utf8(&it.bytes).unwrap().contains(old)).unwrap();
    source.bytes = str::from_utf8(&source.bytes).unwrap().replacen(old, new, 1).into_bytes();
    stage0(&plan).unwrap()
}

/// A build with a file `mine` after the others, whose code starts on line 2.
fn with_program(mut plan: Plan, code: &str) -> Witness {
    plan.extend.push(Source::new("mine", format!("~~~\n{code}\n~~~\n")));
    stage0(&plan).unwrap()
}

fn listing(build: &Witness, mapped: bool) -> Listing<'_> {
    Listing::of(&build.built.image, mapped.then_some(&build.map))
}

/// What `inspect` shows of the newest word of a name, without the addresses.
fn inspected(listing: &Listing, name: &str) -> String {
    let word = listing.words().iter().rfind(|it| it.name == name).unwrap();
    let text = Disassembly(listing, word).to_string();
    let is_margin = |it: char| it == ' ' || it.is_ascii_digit();
    text.lines().map(|line| line.trim_start_matches(is_margin).to_owned() + "\n").collect()
}

/// The reports with both maps, with one and with none.
fn reports(a: &Witness, b: &Witness) -> [String; 3] {
    [(true, true), (true, false), (false, false)].map(|(x, y)| {
        Report { diff: &Diff::between(&listing(a, x), &listing(b, y)), full: false }.to_string()
    })
}

const PROGRAM: &str = "loc: 7 constant seven\n;loc create odd 1 1,\n: greet\n s\" hello there\" type odd ;\n' greet alias hi";

#[test]
fn a_forth_word_is_listed_with_its_line() {
    let build = with_program(plan(&FORTH_9_2), PROGRAM);
    let mapped = listing(&build, true);
    let greet = inspected(&mapped, "greet");
    assert!(greet.starts_with("greet   mine:4\nmade\nlink\n"), "{greet}");
    for part in ["class     .forth\n", "text      \"hello there\"\n", "  type\n", "bytes(odd)"] {
        assert!(greet.contains(part), "{part} is not in {greet}");
    }
    let seven = inspected(&mapped, "seven");
    assert!(
        seven.starts_with("seven   mine:2   (hidden)\n") && seven.contains("xt        7\n"),
        "{seven}"
    );
    assert!(inspected(&mapped, "hi").ends_with(&format!("hi stands for greet:\n\n{greet}")));
    assert!(inspected(&mapped, "c@").starts_with("c@   retro-src/9.2/kernel/"));
    assert!(inspected(&listing(&build, false), "greet").contains("\"hello there\""));
}

#[test]
fn the_forths_own_headers_are_found_in_its_memory() {
    let build = with_program(plan(&FORTH_9_2), PROGRAM);
    let headers = dialect::headers(build.built.image.cells());
    let named = |name: &str| headers.iter().rfind(|it| it.name == name.as_bytes()).unwrap();
    let (seven, greet) = (named("seven"), named("greet"));
    assert_eq!((seven.xt, seven.hidden, seven.is_data), (7, true, true));
    assert_eq!((greet.class, greet.hidden, greet.is_data), (named(".forth").xt, false, false));
    assert_eq!(listing(&build, true).word_at(greet.xt as usize).unwrap().name, "greet");
}

#[test]
fn a_change_to_the_forth_is_one_word() {
    let before = stage0(&plan(&FORTH_9_2)).unwrap();
    for (old, new, word) in [
        ("\n: min\n", "\n: min\ni dudr....\n", "\n  min   "),
        ("\n: unpack ", "\n: unpack 1 2 + drop ", "\n  unpack   "),
        ("\n: unpack ", "\n: extra-word ;\n: unpack ", "\n  extra-word   added"),
    ] {
        let after = edited(&FORTH_9_2, old, new);
        for report in reports(&before, &after) {
            assert!(report.starts_with("1 word ") && report.contains(word), "{report}");
            assert!(report.lines().count() <= 12, "{report}");
        }
        let [old, new] = [&before, &after].map(|build| {
            let listing = listing(build, true);
            let placed = listing.words().iter().filter(|it| it.place.is_some());
            placed.map(ToString::to_string).collect::<Vec<_>>()
        });
        assert_eq!(new.iter().filter(|it| !old.contains(it)).count(), 1, "one snapshot changes");
    }
}

#[test]
fn a_damaged_forth_is_still_listed_and_compared() {
    let (build, mut random) =
        (with_program(plan(&FORTH_9_2), PROGRAM), fastrand::Rng::with_seed(92));
    let (sound, whole) = (listing(&build, true), build.built.image.cells());
    let fields: Vec<_> =
        dialect::headers(whole).iter().flat_map(|it| it.address - 1..it.end).collect();
    for round in 0..30 {
        let mut cells = whole.to_vec();
        let at = if round < 6 { 9 + round % 2 } else { fields[random.usize(..fields.len())] };
        let near = random.i32(0..4 * cells.len() as Cell + 9);
        cells[at] = [near, near & !3, -1, Cell::MAX, 4 * at as Cell + 4][random.usize(..5)];
        dialect::headers(&cells);
        assert_compared(&sound, &Listing::of(&Image::new(cells), None));
    }
}

#[test]
fn a_header_of_2026_shows_its_fields() {
    let build = with_program(plan(&RETRO_2026), ":twice (:n-n) #2 * ;");
    let twice = inspected(&listing(&build, true), "twice");
    assert!(
        twice.starts_with("twice   mine:2\n") && twice.contains("\nstack     \"n-n\"\n"),
        "{twice}"
    );
}

#[test]
fn names_and_strings_of_2026_hold_code_points() {
    let mut cells = with_program(plan(&RETRO_2026), ":QQQ 'QZ! ;").built.image.cells().to_vec();
    for (old, new) in [("QQQ", "\u{3bb}\u{e9}\u{1f600}"), ("QZ!", "\u{2192}\u{df}!")] {
        let [old, new] = [old, new].map(|it| it.chars().map(|it| it as Cell).collect::<Vec<_>>());
        let at = cells.windows(old.len()).rposition(|it| it == old).unwrap();
        cells[at..at + old.len()].copy_from_slice(&new);
    }
    assert_eq!(dialect::headers(&cells).last().unwrap().name, "\u{3bb}\u{e9}\u{1f600}".as_bytes());
    let word = inspected(&Listing::of(&Image::new(cells), None), "\u{3bb}\u{e9}\u{1f600}");
    assert!(word.contains("\n\"\u{2192}\u{df}!\"\n"), "{word}");
}

#[test]
fn a_change_to_the_kernel_of_2026_is_one_word() {
    let before = stage0(&plan(&RETRO_2026)).unwrap();
    let after = edited(&RETRO_2026, "\n: store-next\n", "\n: store-next\ni ........\n");
    for report in &reports(&before, &after)[..2] {
        assert!(
            report.starts_with("1 word changed") && report.contains("\n  store-next "),
            "{report}"
        );
        assert!(report.lines().count() <= 12, "{report}");
    }
}
