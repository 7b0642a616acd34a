//! The engines that can be chosen, and their names.

use std::fmt;
use std::str::FromStr;

/// A way of running a machine. The default is the fastest that this build has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The loop of `nga-host`.
    Plain,
    /// An interpreter that runs common sequences of bundles in one step. It is all safe code.
    Fused,
    /// The fused interpreter, with hot code compiled for the processor. Without the cargo feature
    /// `native`, or where the system allows no compiled code, it is the same as `Fused`.
    Native,
    /// For tests: the native engine, compiling all code once it has run a few times.
    #[doc(hidden)]
    Eager,
    /// For tests: the same, with strips in place of units.
    #[doc(hidden)]
    Strips,
}

impl Engine {
    /// The engines of this build, slowest first.
    pub const ALL: &[Self] = if cfg!(feature = "native") {
        &[Self::Plain, Self::Fused, Self::Native]
    } else {
        &[Self::Plain, Self::Fused]
    };

    pub fn name(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Fused => "fused",
            Self::Native => "native",
            Self::Eager => "eager",
            Self::Strips => "strips",
        }
    }
}

impl Default for Engine {
    fn default() -> Self {
        Self::ALL[Self::ALL.len() - 1]
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Engine {
    type Err = UnknownEngine;

    fn from_str(name: &str) -> Result<Self, UnknownEngine> {
        let for_tests =
            [Self::Eager, Self::Strips].into_iter().filter(|_| cfg!(feature = "native"));
        let mut engines = Self::ALL.iter().copied().chain(for_tests);
        engines.find(|engine| engine.name() == name).ok_or(UnknownEngine)
    }
}

/// A name that is none of [`Engine::ALL`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnknownEngine;

impl fmt::Display for UnknownEngine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let names: Vec<_> = Engine::ALL.iter().map(|engine| engine.name()).collect();
        write!(f, "the engines of this build are {}", names.join(", "))
    }
}

impl std::error::Error for UnknownEngine {}
