//! How a command line names a dialect or a stage.

use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::source::dialect::Dialect;
use crate::stages::pipeline::Stage;

/// Reads the value of `--dialect`.
pub fn dialect() -> impl TypedValueParser<Value = &'static Dialect> {
    let names = Dialect::ALL.iter().map(|it| PossibleValue::new(it.name).help(it.title));
    PossibleValuesParser::new(names).try_map(|name| Dialect::named(&name))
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
