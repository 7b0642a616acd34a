//! The flags that several commands share.

use anyhow::Result;
use clap::Args;
use nga_engine::Engine;
use retro_bootstrap::cli::arguments;
use retro_runtime::internal::{Form, Program};
use retro_source::Dialect;
use retro_source::Source;
use retro_source::unu::Fences;

use crate::choice::{self, Circumstances};

#[derive(Args, Clone, Copy)]
pub struct EngineFlag {
    /// The machine to run on; the result is the same on each
    #[arg(long, value_parser = arguments::engine(), default_value_t)]
    pub engine: Engine,
}

#[derive(Args, Clone, Copy)]
pub struct DialectFlag {
    /// The language; without this flag, the variable RETRO_DIALECT may name it
    #[arg(long, value_parser = arguments::dialect())]
    pub dialect: Option<&'static Dialect>,
}

impl DialectFlag {
    /// The dialect that is asked for, or else the one that `retro` would run these sources in.
    pub fn chosen(self, sources: impl IntoIterator<Item = Source>) -> Result<&'static Dialect> {
        self.chosen_in(Circumstances::default(), sources)
    }

    /// The same, where more is known of the run.
    pub fn chosen_in(
        self,
        circumstances: Circumstances,
        sources: impl IntoIterator<Item = Source>,
    ) -> Result<&'static Dialect> {
        let program = |source| Program::new(source, Form::Literate(Fences::default()));
        match choice::requested(self.dialect)? {
            Some(dialect) => Ok(dialect),
            None => {
                choice::of(&sources.into_iter().map(program).collect::<Vec<_>>(), circumstances)
            }
        }
    }
}
