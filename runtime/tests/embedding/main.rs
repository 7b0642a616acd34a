//! The stable face, as a program outside the project uses it.

mod bounds;
mod closures;
mod errors;
mod hostile;
mod values;
mod worlds;

use retro_runtime::{Dialect, Error, ErrorKind, Result, Retro};

const RETRO_12: [Dialect; 2] = [Dialect::RETRO_2019, Dialect::RETRO_2026];
const ALL: [Dialect; 3] = [Dialect::RETRO_2019, Dialect::RETRO_2026, Dialect::FORTH_9_2];

fn start(dialect: Dialect) -> Retro {
    Retro::new(dialect).unwrap()
}

#[track_caller]
fn fails(result: Result<()>, kind: ErrorKind) -> Error {
    let error = result.expect_err("the run must fail");
    assert_eq!(error.kind(), kind, "{error}");
    error
}
