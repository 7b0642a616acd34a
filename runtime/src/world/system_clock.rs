//! The operating system's clock and time zone.

use std::ffi::OsStr;
use std::fs;

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::clock::{Civil, Clock};
use super::environment::Environment;

/// Where the system keeps the zone that holds when `TZ` is not set.
const SYSTEM_ZONE: &str = "/etc/localtime";

pub struct SystemClock;

impl Clock for SystemClock {
    fn timestamp(&self) -> i64 {
        Timestamp::now().as_second()
    }

    fn utc(&self) -> Civil {
        now_in(&TimeZone::UTC)
    }

    fn local(&self, environment: Option<&Environment>) -> Civil {
        now_in(&local_zone(environment))
    }
}

fn now_in(zone: &TimeZone) -> Civil {
    let now = zone.to_datetime(Timestamp::now());
    let (year, month, day) = (now.year(), now.month(), now.day());
    Civil { year, month, day, hour: now.hour(), minute: now.minute(), second: now.second() }
}

/// As in the C library, a zone that is empty or unknown is UTC.
fn local_zone(environment: Option<&Environment>) -> TimeZone {
    let zone = match environment.and_then(|it| it.change_to("TZ")) {
        None => return TimeZone::system(),
        Some(None) => zone_in_file(SYSTEM_ZONE),
        Some(Some(name)) => zone_named(name),
    };
    zone.unwrap_or(TimeZone::UTC)
}

fn zone_named(name: &OsStr) -> Option<TimeZone> {
    let name = name.to_str()?;
    let name = name.strip_prefix(':').unwrap_or(name);
    match name.starts_with('/') {
        true => zone_in_file(name),
        false => TimeZone::get(name).or_else(|_| TimeZone::posix(name)).ok(),
    }
}

fn zone_in_file(path: &str) -> Option<TimeZone> {
    fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    TimeZone::tzif(path, &fs::read(path).ok()?).ok()
}
