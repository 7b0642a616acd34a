//! The clock, which is part of the Unix device.

use std::ffi::OsStr;
use std::thread;
use std::time::{Duration, Instant};

use jiff::Timestamp;
use jiff::tz::TimeZone;
use nga_host::Cell;

use crate::fault::Fault;
use crate::interrupt;

/// How long a wait goes on before it looks for Ctrl-C.
pub const GLANCE: Duration = Duration::from_millis(50);

/// Seconds since 1970, then the local day, month, year, hour, minute and second. `zone` is the
/// value that the program has given `TZ`, if any.
pub fn now(zone: Option<&OsStr>) -> [Cell; 7] {
    let named = |name| TimeZone::get(name).or_else(|_| TimeZone::posix(name)).ok();
    let zone = zone.and_then(OsStr::to_str).and_then(named).unwrap_or_else(TimeZone::system);
    let now = Timestamp::now();
    let local = zone.to_datetime(now);
    let [day, month, hour, minute, second] =
        [local.day(), local.month(), local.hour(), local.minute(), local.second()].map(Cell::from);
    [now.as_second() as Cell, day, month, local.year().into(), hour, minute, second]
}

pub fn sleep(seconds: Cell) -> Result<(), Fault> {
    let end = Instant::now() + Duration::from_secs(seconds.try_into().unwrap_or(0));
    while let Some(left) = end.checked_duration_since(Instant::now()) {
        thread::sleep(left.min(GLANCE));
        interrupt::check()?;
    }
    Ok(())
}
