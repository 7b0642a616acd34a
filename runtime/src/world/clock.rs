//! The time, as a world tells it.

use super::environment::Environment;

/// A date and a time of day.
pub struct Civil {
    pub year: i16,
    pub month: i8,
    pub day: i8,
    pub hour: i8,
    pub minute: i8,
    pub second: i8,
}

pub trait Clock: Send {
    /// The seconds since 1970.
    fn timestamp(&self) -> i64;
    fn utc(&self) -> Civil;
    /// The time in the local zone, which the program may have changed in its `environment`.
    fn local(&self, environment: Option<&Environment>) -> Civil;
}
