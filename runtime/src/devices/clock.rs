//! The clock device. Before there was one, the Unix device had its first seven operations.

use nga_host::Cell;

use super::call::Call;
use crate::fault::Fault;
use crate::world::clock::{Civil, Clock};

/// Each operation is `- n`. This one gives the seconds since 1970.
pub const TIMESTAMP: Cell = 0;
/// Each of these is followed by the month, year, hour, minute and second.
const LOCAL_DAY: Cell = 1;
const UTC_DAY: Cell = 7;
const AFTER_UTC: Cell = 13;

/// Carries out an operation whose number has been popped.
pub fn invoke(call: &mut Call, clock: &dyn Clock, operation: Cell) -> Result<(), Fault> {
    let (time, field) = match operation {
        TIMESTAMP => return call.push(clock.timestamp() as Cell),
        LOCAL_DAY..UTC_DAY => (clock.local(call.environment.as_deref()), operation - LOCAL_DAY),
        UTC_DAY..AFTER_UTC => (clock.utc(), operation - UTC_DAY),
        other => return Err(Fault::unknown_operation(other)),
    };
    let Civil { year, month, day, hour, minute, second } = time;
    let fields = [day.into(), month.into(), year, hour.into(), minute.into(), second.into()];
    call.push(fields[field as usize])
}
