//! Follows the tokens of a session, to report a `:` or a `;` that comes too early.

use nga_engine::Machine;
use retro_source::feeder::Feeder;
use retro_source::unclosed::{OpenDefinition, OpenQuotation};

use crate::report::{Place, Report, Topic};

#[derive(Default)]
pub struct Unclosed {
    /// What was open before the present token.
    definition: Option<OpenDefinition>,
    /// The quotations that a `;` has found open, each with the error that this is unless a `]` follows.
    early_ends: Vec<(OpenQuotation, Report)>,
}

impl Unclosed {
    /// Comes before a token. A listener's is not known yet, so this prepares for any.
    pub fn before_token(&mut self, feeder: &Feeder, machine: &Machine) {
        let (memory, stack) = (machine.memory(), machine.data_stack());
        self.definition = OpenDefinition::before(b":", feeder, memory, stack);
    }

    /// Comes after the token at `place`, and may give a warning. `value_places` tell where each
    /// value on the stack came from.
    pub fn after_token(
        &mut self,
        token: &[u8],
        place: Place,
        value_places: &[Place],
        feeder: &Feeder,
        machine: &Machine,
    ) -> Option<Report> {
        let memory = machine.memory();
        if let Some(found) = OpenQuotation::after(token, feeder, memory, machine.data_stack()) {
            self.early_ends.retain(|(it, _)| it.is_open(memory));
            if self.early_ends.iter().all(|(it, _)| it.slot != found.slot) {
                let opened = value_places.get(found.slot).unwrap_or(&place);
                let message = OpenQuotation::message(opened.line);
                self.early_ends.push((found, Report::error(Topic::Source, Some(place), message)));
            }
            return None;
        }
        let definition = self.definition.take().filter(|_| token.starts_with(b":"))?;
        Some(Report::warning(Topic::Source, place, definition.warning(token, feeder, memory)?))
    }

    /// Gives up waiting for a `]`, in one `file` or in all. Each error comes with the slot of the
    /// data stack in which its `[` left the address of the body.
    pub fn take_errors(&mut self, file: Option<&str>, machine: &Machine) -> Vec<(usize, Report)> {
        let is_meant = |(_, error): &mut (_, Report)| {
            file.is_none() || error.place.as_ref().map(|it| &*it.file) == file
        };
        let taken = self.early_ends.extract_if(.., is_meant);
        let open = taken.filter(|(quotation, _)| quotation.is_open(machine.memory()));
        open.map(|(quotation, error)| (quotation.slot, error)).collect()
    }
}
