//! Ten times the input costs about ten times the instructions.

use retro_bootstrap::stages::script::Argument;
use retro_bootstrap::stages::tool::Tool;
use retro_selfhost::embedded;
use retro_source::Source;
use retro_source::dialect::{RETRO_2019, RETRO_2026};
use retro_source::extend::{Guest, extend};

use crate::scratch::Scratch;

/// Lines of RETRO, in which `@` stands for a number that counts up.
const DEFINITIONS: [&str; 4] = [
    ":w@ #1 dup + ;",
    ":again-and-again #1 dup + ;",
    "'V@ var #1 !V@",
    "{{ :helper #1 ; ---reveal--- :w helper ; :w@ w ; }}",
];

#[track_caller]
fn assert_linear(name: &str, lines: &str, cost: impl Fn(&Source) -> u64) {
    assert_linear_from(500, name, lines, cost);
}

/// Asserts that ten times a `few` copies of `lines` cost under 15 times what those do, beyond what
/// one does. The slack is for tables that double.
#[track_caller]
fn assert_linear_from(few: usize, name: &str, lines: &str, cost: impl Fn(&Source) -> u64) {
    let cost = |copies: usize| {
        let copy = |n| lines.replace('@', &format!("{n:04}")) + "\n";
        cost(&Source::new("f", format!("~~~\n{}~~~\n", (0..copies).map(copy).collect::<String>())))
    };
    let [fixed, small, large] = [1, 1 + few, 1 + 10 * few].map(cost);
    let ratio = (large - fixed) as f64 / (small - fixed) as f64;
    println!("{ratio:.1} {name} {lines:?}");
    assert!(ratio < 15.0, "{name} on {lines:?}: {ratio}");
}

fn bundles(tool: Tool, arguments: &[Argument]) -> u64 {
    let script = tool.script(&embedded::TREE).unwrap();
    let outcome = script.run(&embedded::image().unwrap(), arguments, u64::MAX).unwrap();
    assert_eq!((outcome.status, &*outcome.errors), (0, ""));
    outcome.bundles
}

#[test]
fn in_unu() {
    let lines = "code @\r\n~~~\nprose\n~~~";
    assert_linear("unu", lines, |source| bundles(Tool::Unu, &[Argument::Input(source)]));
}

#[test]
fn in_the_assemblers() {
    for (tool, lines) in [
        (Tool::Muri, "r l@\n: l@\nr l0000"),
        (Tool::Muri, "o 0\n* 200\no @\nd 1"),
        (Tool::Muri, ": l@\nD w@ l@ l@\ns text"),
        (Tool::Naje, "lit &l@\n:l@\niinvoke\n:main@"),
    ] {
        assert_linear(tool.file_name(), lines, |source| {
            let text = String::from_utf8_lossy(&source.bytes).replace(":main0000", ":main");
            bundles(tool, &[Argument::Output, Argument::Input(&Source::new("f", text))])
        });
    }
}

/// `retro FILE` feeds the same image in the same way.
#[test]
fn in_the_image() {
    let image = embedded::image().unwrap();
    for lines in DEFINITIONS {
        assert_linear("stage0", lines, |source| {
            extend(&image, std::slice::from_ref(source), Guest::DEFAULT).unwrap().bundles
        });
    }
}

#[test]
fn in_an_image_whose_program_holds_headers() {
    let holding = [
        ":w@ #1 ; d:last drop",
        "'w@ d:lookup drop :w@ 'dup d:lookup d:name drop ; w@",
        "{{ :helper #1 ; d:last d:class drop ---reveal--- :w@ helper ; 'w@ d:lookup drop }}",
    ];
    for (dialect, lines) in [&RETRO_2019, &RETRO_2026, &RETRO_2019].into_iter().zip(holding) {
        let image = embedded::image_of(dialect).unwrap();
        assert_linear_from(200, dialect.name, lines, |source| {
            extend(&image, std::slice::from_ref(source), Guest::DEFAULT).unwrap().bundles
        });
    }
}

#[test]
fn in_extend() {
    let image = embedded::image().unwrap().to_source();
    for lines in DEFINITIONS {
        assert_linear("extend.retro", lines, |source| {
            let inputs = [&image, source].map(Argument::Input);
            bundles(Tool::Extend, &[Argument::Output, inputs[0], inputs[1]])
        });
    }
}

#[test]
fn every_unknown_word_is_reported_but_only_the_first_are_searched_for() {
    let scratch = Scratch::new();
    scratch.code("a", &"dupp\n".repeat(1000));
    let report = scratch.run("retro a").err;
    assert_eq!(["unknown word", "did you mean"].map(|it| report.matches(it).count()), [1000, 100]);
}
