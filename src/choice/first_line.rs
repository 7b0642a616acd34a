//! The dialect that a script's `#!` line asks for, so that `retro FILE` runs it as `./FILE` would.

use retro_source::{Diagnostic, Dialect, Source};

/// The two ways to name a dialect.
const FLAG: &str = "--dialect";
pub const VARIABLE: &str = "RETRO_DIALECT";

/// What the line names, if there is one and it names any. As in a shell, the flag comes first.
pub fn dialect(source: &Source) -> Option<Result<&'static Dialect, Diagnostic>> {
    let line = source.text().strip_prefix(b"#!")?.split(|&byte| byte == b'\n').next()?;
    let line = String::from_utf8_lossy(line).replace(['"', '\''], "");
    let words: Vec<_> = line.split_whitespace().collect();
    let value_of =
        |name: &str| words.iter().rev().find_map(|it| it.strip_prefix(name)?.strip_prefix('='));
    let after_flag = words.windows(2).rev().find(|pair| pair[0] == FLAG).map(|pair| pair[1]);
    let name = after_flag.or_else(|| value_of(FLAG)).or_else(|| value_of(VARIABLE))?;
    let at_line_1 = |cause| Diagnostic { line: Some(1), ..Diagnostic::new(&source.name, cause) };
    Some(Dialect::named(name).map_err(at_line_1))
}
