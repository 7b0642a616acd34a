//! Runs a RETRO tool beside its Rust twin.

#![allow(dead_code, unused_imports, reason = "each test program uses a part")]

#[path = "../../../host-vm/tests/support/seeded.rs"]
mod config;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use nga_host::Image;
use proptest::prelude::*;
use retro_bootstrap::files::disk;
use retro_bootstrap::files::tree::Tree;
use retro_bootstrap::stages::script::{Argument, Outcome, Script};
use retro_bootstrap::stages::tool::Tool;
use retro_source::Dialect;
use retro_source::ImageFile;
use retro_source::Source;
use retro_source::diagnostic::Diagnostic;
use retro_source::extend::{Guest, extend};
use retro_source::muri::{self, Assembly};
use retro_source::plan::Plan;
use retro_source::unu::{self, Code};

pub use config::seeded;

/// Stage0's image, or the one that `RETRO_TEST_SEED` names.
pub static SEED: LazyLock<ImageFile> = LazyLock::new(|| {
    if let Some(path) = std::env::var_os("RETRO_TEST_SEED") {
        return disk::image(Path::new(&path)).unwrap();
    }
    let plan = Plan::of_dialect(&checkout(), Dialect::DEFAULT).unwrap();
    let image = Image::new(muri::assemble(&plan.kernel).unwrap().cells);
    let kernel = ImageFile { name: "stage0".into(), image };
    ImageFile { image: extend(&kernel, &plan.extend, Guest::DEFAULT).unwrap().image, ..kernel }
});

pub fn checkout() -> Tree {
    Tree::Folder(PathBuf::from(concat!(env!("CARGO_MANIFEST_DIR"), "/..")))
}

pub fn run_script(script: &Script, arguments: &[Argument]) -> Outcome {
    script.run(&SEED, arguments, 0).unwrap()
}

pub fn run(tool: Tool, arguments: &[Argument]) -> Outcome {
    run_script(&tool.script(&checkout()).unwrap(), arguments)
}

/// Asserts that a RETRO tool succeeded with exactly these warnings.
pub fn assert_warned(outcome: &Outcome, warnings: &[Diagnostic]) {
    let printed: String = warnings.iter().map(|warning| format!("{warning}\n")).collect();
    assert_eq!((outcome.status, &outcome.errors), (0, &printed));
}

/// Asserts that a RETRO tool ended with this message and wrote no file. The tool warns before it
/// fails, where its twin puts the warnings under the fault.
pub fn assert_refused(outcome: &Outcome, message: &str) {
    assert_eq!((outcome.status, outcome.errors.lines().last()), (2, message.lines().next()));
    assert!(outcome.product.is_none() && outcome.written.is_empty());
}

/// One of the words of `list`, which `|` separates.
pub fn one_of(list: &[u8]) -> impl Strategy<Value = Vec<u8>> + use<> {
    prop::sample::select(list.split(|&byte| byte == b'|').map(<[u8]>::to_vec).collect::<Vec<_>>())
}

/// What both versions of unu make of a file.
pub fn both_unu(source: &Source, tests: bool) -> Result<Code<'_>, Diagnostic> {
    both_unu_with(source, &["-t"][..usize::from(tests)], unu::extract(source, tests))
}

/// Holds what Rust's unu made of a file against what its twin makes of it with these flags.
pub fn both_unu_with<'a>(
    source: &Source,
    flags: &[&str],
    code: Result<Code<'a>, Diagnostic>,
) -> Result<Code<'a>, Diagnostic> {
    static TWIN: LazyLock<Script> = LazyLock::new(|| Tool::Unu.script(&checkout()).unwrap());
    let flags = flags.iter().copied().map(Argument::Text);
    let outcome = run_script(&TWIN, &flags.chain([Argument::Input(source)]).collect::<Vec<_>>());
    let code = code.inspect_err(|fault| assert_refused(&outcome, &fault.to_string()))?;
    assert_warned(&outcome, &code.warnings);
    let lines = code.lines().flat_map(|line| line.text.iter().chain(b"\n"));
    assert_eq!(outcome.output, lines.copied().collect::<Vec<_>>());
    Ok(code)
}

/// What both versions of muri make of the files.
pub fn both_muri(sources: &[Source]) -> Result<Assembly, Diagnostic> {
    static TWIN: LazyLock<Script> = LazyLock::new(|| Tool::Muri.script(&checkout()).unwrap());
    let inputs = sources.iter().map(Argument::Input);
    let outcome = run_script(&TWIN, &[vec![Argument::Output], inputs.collect()].concat());
    let assembly = muri::assemble(sources)
        .inspect_err(|fault| assert_refused(&outcome, &fault.to_string()))?;
    assert_warned(&outcome, &assembly.warnings);
    assert_eq!(outcome.product, Some(Image::new(assembly.cells.clone()).to_bytes()));
    Ok(assembly)
}
