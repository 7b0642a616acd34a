//! The name by which an embedding program chooses a language.

use std::fmt;
use std::str::FromStr;

use retro_source::dialect::{FORTH_9_2, RETRO_2019, RETRO_2026};

use super::error::{Error, ErrorKind};

/// A language that has an image of its own. It is parsed from and displayed as its `--dialect` name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Dialect(pub(super) &'static str);

impl Dialect {
    /// RETRO 12 as its handbook of 2019 describes it. A string holds a byte of UTF-8 in each cell.
    pub const RETRO_2019: Self = Self(RETRO_2019.name);
    /// RETRO 12 as it is written in 2026. A string holds a code point in each cell.
    pub const RETRO_2026: Self = Self(RETRO_2026.name);
    /// RetroForth 9.2, a classic Forth. A string or an array is an address and a length.
    pub const FORTH_9_2: Self = Self(FORTH_9_2.name);

    pub(super) fn description(self) -> &'static retro_source::Dialect {
        retro_source::Dialect::named(self.0).unwrap_or(retro_source::Dialect::DEFAULT)
    }
}

impl Default for Dialect {
    fn default() -> Self {
        Self(retro_source::Dialect::DEFAULT.name)
    }
}

impl FromStr for Dialect {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        retro_source::Dialect::named(name)
            .map(|it| Self(it.name))
            .map_err(|it| Error::new(ErrorKind::Setup, it))
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}
