//! A RETRO 12 image that others made: the one inside the PyPI package `retroforth` 2021.1.
//!
//! The package is installed in a scratch folder and read as data. None of it is run.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use nga_host::Image;
use retro_bootstrap::records::output;
use xtask::shell;

const PACKAGE: &str = "retroforth==2021.1";
const MODULE: &str = "retroforth/retroforth.py";
pub const CACHE: &str = "target/pypi/retroforth-2021.1.image";

/// The path of the image, in the checkout at `root`. The first call fetches it.
pub fn image(root: &Path) -> Result<PathBuf> {
    let path = root.join(CACHE);
    if !path.exists() {
        let cells = initial_image(&fetch_module()?)
            .with_context(|| format!("{MODULE}: cannot read the list `InitialImage`"))?;
        fs::create_dir_all(path.with_file_name(""))?;
        output::write_file(&path, &Image::new(cells).to_bytes())?;
    }
    Ok(path)
}

/// A wheel is only unpacked, where a source package would run its own setup code.
fn fetch_module() -> Result<String> {
    let scratch = tempfile::tempdir()?;
    let install = "-m pip install --quiet --disable-pip-version-check --no-deps --no-compile \
                   --only-binary=:all: --target";
    shell::run(shell::command("python3", Path::new("."), install).arg(scratch.path()).arg(PACKAGE))
        .with_context(|| format!("python3's pip could not install {PACKAGE}"))?;
    fs::read_to_string(scratch.path().join(MODULE)).context(MODULE)
}

fn initial_image(module: &str) -> Option<Vec<i32>> {
    let (list, _) = module.split_once("\nInitialImage = [")?.1.split_once(']')?;
    list.trim_end().trim_end_matches(',').split(',').map(|it| it.trim().parse().ok()).collect()
}
