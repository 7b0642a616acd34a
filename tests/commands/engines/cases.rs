//! Every table of cases, with each block compiled before it first runs, beside the plain machine.

use nga_engine::Engine;

use crate::language::cases::rows;
use crate::scratch::{Ran, Scratch};

fn compare(source: &str, run: impl Fn(Engine) -> Ran) {
    let outcome = |engine| {
        let Ran { status, out, err, .. } = run(engine);
        (status, out, err)
    };
    let plain = outcome(Engine::Plain);
    for name in ["eager", "strips"] {
        // A build without the native tier holds the fused interpreter against the plain machine.
        let engine = name.parse().unwrap_or(Engine::Fused);
        assert_eq!(outcome(engine), plain, "on {engine}: {source}");
    }
}

fn check(dialect: &str, table: &str) {
    for (source, _) in rows(table) {
        compare(source, |engine| {
            let scratch = Scratch::new();
            scratch.code("case.retro", &format!("{source}\nsp dump-stack reset"));
            scratch.run(&format!("retro --dialect {dialect} --engine {engine} case.retro"))
        });
    }
}

/// A row of these tables is a name, the standard input and the output.
fn check_9_2(table: &str) {
    for (_, rest) in rows(table) {
        let source = rest.split('\t').next().unwrap();
        let pieces: Vec<_> = source.split(r"\\").map(|it| it.replace(r"\n", "\n")).collect();
        compare(source, |engine| {
            let words = ["retro", "--dialect", "9.2", "--engine", engine.name()];
            Scratch::new().run_with_input(&words, &pieces.join(r"\"))
        });
    }
}

#[test]
fn the_language_of_2019() {
    check("2019", include_str!("../../cases/language.tsv"));
    check("2019", include_str!("../../cases/corrected.tsv"));
}

#[test]
fn the_library_and_devices_of_2019() {
    check("2019", include_str!("../../cases/library.tsv"));
    check("2019", include_str!("../../cases/devices.tsv"));
}

#[test]
fn the_dialect_of_2026() {
    check("2026", include_str!("../../cases/2026/language.tsv"));
    check("2026", include_str!("../../cases/2026/corrected.tsv"));
    check("2026", include_str!("../../cases/2026/library.tsv"));
}

#[test]
fn the_dialect_of_9_2() {
    check_9_2(include_str!("../../cases/9.2/language.tsv"));
    check_9_2(include_str!("../../cases/9.2/handbook.tsv"));
    check_9_2(include_str!("../../cases/9.2/corners.tsv"));
}
