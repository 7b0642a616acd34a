//! The clock device. Before there was one, the Unix device had its first seven operations.

use std::ffi::OsStr;
use std::fs;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use nga_host::Cell;

use super::call::Call;
use super::environment::Environment;
use crate::fault::Fault;

/// Each operation is `- n`. This one gives the seconds since 1970.
pub const TIMESTAMP: Cell = 0;
/// Each of these is followed by the month, year, hour, minute and second.
const LOCAL_DAY: Cell = 1;
const UTC_DAY: Cell = 7;
const AFTER_UTC: Cell = 13;
/// Where the system keeps the zone that holds when `TZ` is not set.
const SYSTEM_ZONE: &str = "/etc/localtime";

pub fn invoke(call: &mut Call, environment: &Environment) -> Result<(), Fault> {
    let operation = call.pop()?;
    call.push(read(operation, environment)?)
}

pub fn read(operation: Cell, environment: &Environment) -> Result<Cell, Fault> {
    let now = Timestamp::now();
    let (zone, field) = match operation {
        TIMESTAMP => return Ok(now.as_second() as Cell),
        LOCAL_DAY..UTC_DAY => (local_zone(environment), operation - LOCAL_DAY),
        UTC_DAY..AFTER_UTC => (TimeZone::UTC, operation - UTC_DAY),
        other => return Err(Fault::unknown_operation(other)),
    };
    let time = zone.to_datetime(now);
    let [day, month, hour, minute, second] =
        [time.day(), time.month(), time.hour(), time.minute(), time.second()].map(Cell::from);
    Ok([day, month, time.year().into(), hour, minute, second][field as usize])
}

/// As in the C library, a zone that is empty or unknown is UTC.
fn local_zone(environment: &Environment) -> TimeZone {
    let zone = match environment.change_to("TZ") {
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
