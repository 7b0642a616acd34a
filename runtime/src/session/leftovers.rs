//! The values that a program leaves on the stack, and what its dialect makes of them.

use nga_engine::Machine;
use nga_host::Cell;
use retro_source::dialect::habits::Leftovers;

use super::state::SessionState;
use crate::report::{Place, Report, Topic};

/// How many of the values a warning shows.
const SHOWN: usize = 20;

/// Deals with the values that the script `name` has left.
pub fn settle(state: &mut SessionState, machine: &Machine, name: &str) {
    match state.words.dialect.leftovers {
        Leftovers::Warned => warn(state, machine, name),
        Leftovers::Printed => print(state, machine),
        Leftovers::Ignored => {}
    }
}

fn print(state: &mut SessionState, machine: &Machine) {
    let is_result = |&(slot, _): &(usize, &Cell)| {
        state.value_places.get(slot).is_none_or(|place| !is_made_up(place, &state.made_up_values))
    };
    let results: Vec<_> =
        machine.data_stack().iter().enumerate().filter(is_result).map(|(_, n)| n).collect();
    let Some((top, rest)) = results.split_last() else { return };
    let rest: String = rest.iter().map(|n| format!("{n} ")).collect();
    let text = format!("\nStack: {rest}[ TOS: {top} ]\n");
    // A failure to write shows again when the session finishes.
    state.devices.console.write(text.as_bytes()).ok();
}

/// Gives a warning for each line whose values are still on the stack. Those that came from no line
/// are put down to `name`.
pub fn warn(state: &mut SessionState, machine: &Machine, name: &str) {
    let SessionState { value_places, made_up_values, devices, .. } = state;
    let mut stack = machine.data_stack();
    value_places.resize(stack.len(), Place::of(name));
    for places in value_places.chunk_by(Place::is_on_line_of) {
        let (values, rest) = stack.split_at(places.len());
        if !is_made_up(&places[0], made_up_values) {
            devices.console.report(Report::warning(
                Topic::Source,
                places[0].clone(),
                describe(values),
            ));
        }
        stack = rest;
    }
}

fn is_made_up(place: &Place, made_up_values: &[Place]) -> bool {
    made_up_values.iter().any(|it| it.is_on_line_of(place))
}

/// Says how many values are left, and shows those nearest the top.
fn describe(values: &[Cell]) -> String {
    let hidden = values.len().saturating_sub(SHOWN);
    let shown: String = values[hidden..].iter().map(|n| format!(" {n}")).collect();
    let count = match values.len() {
        1 => "1 value is".into(),
        count => format!("{count} values are"),
    };
    let more = if hidden > 0 { " ..." } else { "" };
    format!("{count} left on the stack:{more}{shown}")
}
