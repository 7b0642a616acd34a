//! How a command line names a dialect, an engine or a stage.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, Command, ValueEnum};
use nga_engine::Engine;
use retro_source::Dialect;

use crate::stages::stage::Stage;

/// Reads the value of `--dialect`.
pub fn dialect() -> impl TypedValueParser<Value = &'static Dialect> {
    let names = Dialect::ALL.iter().map(|it| PossibleValue::new(it.name).help(it.title));
    PossibleValuesParser::new(names).try_map(|name| Dialect::named(&name))
}

/// Reads the value of `--engine`.
pub fn engine() -> impl TypedValueParser<Value = Engine> {
    EngineParser
}

/// Offers the engines of this build, and leaves it to the engine to say why another will not do.
#[derive(Clone)]
struct EngineParser;

impl TypedValueParser for EngineParser {
    type Value = Engine;

    fn parse_ref(
        &self,
        command: &Command,
        flag: Option<&Arg>,
        value: &OsStr,
    ) -> Result<Engine, clap::Error> {
        str::parse::<Engine>.parse_ref(command, flag, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue>>> {
        Some(Box::new(Engine::ALL.iter().map(|engine| PossibleValue::new(engine.name()))))
    }
}

impl ValueEnum for Stage {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Stage0 => ("stage0", "Rust muri, and the host feeding tokens"),
            Self::Stage1 => ("stage1", "The RETRO tools, running on the seed"),
            Self::Stage2 => ("stage2", "The RETRO tools, running on stage1's image"),
        };
        Some(PossibleValue::new(name).help(help))
    }
}
