//! Which dialect a program runs in.
//!
//! A flag decides, or else a variable of the environment. Otherwise a program leaves the default
//! dialect only if it certainly cannot run in it, so that none that runs there changes its result.

mod survey;

use std::env;

use anyhow::{Result, anyhow};
use retro_runtime::internal::{Program, Vocabulary};
use retro_source::Dialect;

use survey::Survey;

const VARIABLE: &str = "RETRO_DIALECT";

/// The dialect that `--dialect` names, or else `RETRO_DIALECT`, if either does.
pub fn requested(flag: Option<&'static Dialect>) -> Result<Option<&'static Dialect>> {
    match env::var_os(VARIABLE).filter(|name| flag.is_none() && !name.is_empty()) {
        None => Ok(flag),
        Some(name) => Dialect::named(&name.to_string_lossy())
            .map(Some)
            .map_err(|it| anyhow!("{VARIABLE}: {it}")),
    }
}

/// The dialect that the names in these files call for. The files that they include are read too,
/// unless the program `is_sandboxed` and could not read them itself.
pub fn by_names(programs: &[Program], is_sandboxed: bool) -> &'static Dialect {
    let survey = Survey::of(programs, !is_sandboxed);
    called_for(&survey).unwrap_or(Dialect::DEFAULT)
}

/// Each step is put off until it is needed, since most programs are settled by the first two.
fn called_for(survey: &Survey) -> Option<&'static Dialect> {
    let mut needed = survey.certainly_needed().peekable();
    needed.peek()?;
    let works = |vocabulary: &Vocabulary, token: &[u8]| {
        vocabulary.knows(token) || survey.sigils_for(token).any(|it| vocabulary.takes_sigil(it))
    };
    let usual = Vocabulary::of(Dialect::DEFAULT)?;
    let missing: Vec<_> = needed.filter(|token| !works(&usual, token)).collect();
    missing.first()?;
    let fits = |other: &Vocabulary| {
        missing.iter().any(|token| works(other, token))
            && !survey.possibly_needed().any(|token| works(&usual, token) && !works(other, token))
    };
    Vocabulary::of_others(Dialect::DEFAULT).find(fits).map(|it| it.dialect)
}
