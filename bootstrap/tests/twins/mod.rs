//! Runs a RETRO tool beside its Rust twin.

#[path = "../../../host-vm/tests/support/seeded.rs"]
mod config;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use nga_host::Image;
use proptest::prelude::*;
use retro_bootstrap::internal::diagnostic::Diagnostic;
use retro_bootstrap::internal::extend::{Guest, extend};
use retro_bootstrap::internal::image_file::ImageFile;
use retro_bootstrap::internal::muri;
use retro_bootstrap::internal::plan::{PLAN_FILE, Plan};
use retro_bootstrap::internal::tool::{Argument, Outcome, Script, Tool};
use retro_bootstrap::internal::tree::Tree;

pub use config::seeded;

/// Stage0's image, or the one that `RETRO_TEST_SEED` names.
pub static SEED: LazyLock<ImageFile> = LazyLock::new(|| {
    if let Some(path) = std::env::var_os("RETRO_TEST_SEED") {
        return ImageFile::read(Path::new(&path)).unwrap();
    }
    let plan = Plan::read(&checkout(), PLAN_FILE).unwrap();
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

/// Asserts that a RETRO tool ended with this message and wrote no file.
pub fn assert_refused(outcome: &Outcome, message: &str) {
    assert_eq!((outcome.status, outcome.errors.lines().last()), (2, Some(message)));
    assert!(outcome.product.is_none() && outcome.written.is_empty());
}

/// One of the words of `list`, which `|` separates.
pub fn one_of(list: &[u8]) -> impl Strategy<Value = Vec<u8>> + use<> {
    prop::sample::select(list.split(|&byte| byte == b'|').map(<[u8]>::to_vec).collect::<Vec<_>>())
}
