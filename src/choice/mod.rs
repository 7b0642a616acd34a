//! Which dialect a program runs in.
//!
//! A flag decides, or else a variable of the environment, or else the program's `#!` line. Otherwise
//! it leaves the default dialect only if it cannot run there, so that none that does run there
//! changes its result. A `survey` of its text proposes another dialect, and a `trial` decides.

mod first_line;
mod survey;
mod trial;

use std::env;

use anyhow::{Result, anyhow};
use retro_runtime::internal::{Program, Renames, Vocabulary, name_in};
use retro_source::Dialect;

use first_line::VARIABLE;
use survey::{Names, Reach, Survey};
pub use trial::Circumstances;
use trial::{Suspects, Verdict};

/// The dialect that `--dialect` names, or else `RETRO_DIALECT`, if either does.
pub fn requested(flag: Option<&'static Dialect>) -> Result<Option<&'static Dialect>> {
    match env::var_os(VARIABLE).filter(|name| flag.is_none() && !name.is_empty()) {
        None => Ok(flag),
        Some(name) => Dialect::named(&name.to_string_lossy())
            .map(Some)
            .map_err(|it| anyhow!("{VARIABLE}: {it}")),
    }
}

/// The dialect of these files, where none is requested.
pub fn of(programs: &[Program], circumstances: Circumstances) -> Result<&'static Dialect> {
    if let Some(named) = programs.iter().rev().find_map(|it| first_line::dialect(&it.source)) {
        return Ok(named?);
    }
    let survey = Survey::of(programs, !circumstances.is_sandboxed);
    let Some(proposal) = Proposal::of(&survey) else { return Ok(Dialect::DEFAULT) };
    let is_taken = proposal.reach() == Some(Reach::Sure)
        || match trial::run(programs, circumstances, &proposal.suspects) {
            Verdict::Runs => false,
            Verdict::Fails => true,
            Verdict::Unknown => proposal.stands_untried(),
        };
    Ok(if is_taken { proposal.dialect } else { Dialect::DEFAULT })
}

/// A dialect that has some names which a program uses and the default lacks, and all the others.
struct Proposal<'a> {
    survey: &'a Survey,
    dialect: &'static Dialect,
    suspects: Suspects,
}

impl<'a> Proposal<'a> {
    /// Each step is put off until it is needed, since most programs are settled by the first two.
    fn of(survey: &'a Survey) -> Option<Self> {
        survey.possibly_needed().next()?;
        let works = |vocabulary: &Vocabulary, token: &[u8]| {
            vocabulary.knows(token) || survey.sigils_for(token).any(|it| vocabulary.takes_sigil(it))
        };
        let usual = Vocabulary::of(Dialect::DEFAULT)?;
        let (known, missing): (Vec<_>, Vec<_>) =
            survey.possibly_needed().partition(|token| works(&usual, token));
        missing.first()?;
        let other = Vocabulary::of_others(Dialect::DEFAULT).find(|other| {
            missing.iter().any(|it| works(other, it)) && known.iter().all(|it| works(other, it))
        })?;
        let tokens: Names =
            missing.into_iter().filter(|it| works(&other, it)).map(Vec::from).collect();
        let probes = tokens.iter().filter(|it| survey.is_probe(it)).cloned().collect();
        Some(Self { survey, dialect: other.dialect, suspects: Suspects { tokens, probes } })
    }

    /// How surely a run meets a name that it cannot do without, if the survey has found any.
    fn reach(&self) -> Option<Reach> {
        let needed = self.survey.certainly_needed().filter(|it| self.suspects.tokens.contains(*it));
        needed.map(|token| self.survey.reach(token)).max()
    }

    /// A name that the dialect only answers to for old programs speaks for the default, and so
    /// takes more to outweigh.
    fn stands_untried(&self) -> bool {
        let enough = if self.has_old_names() { Reach::UnlessItExits } else { Reach::Doubtful };
        self.reach() >= Some(enough)
    }

    fn has_old_names(&self) -> bool {
        let renames = Renames::of(self.dialect);
        let is_old = |name: &str| renames.new_name(name).is_some_and(|new| new != name);
        // A sigil of the program's own is as old as the built-in `:` of its namespace.
        let is_old_sigil = |name: &[u8]| {
            let name = String::from_utf8_lossy(name);
            name.split_once(':').is_some_and(|(namespace, _)| is_old(&format!("{namespace}::")))
        };
        self.survey.possibly_needed().any(|token| {
            is_old(&String::from_utf8_lossy(name_in(token)))
                || self.survey.sigils_for(token).any(is_old_sigil)
        })
    }
}
