//! Notes which line of a finishing script, or of a file that it includes, made what.

use nga_engine::Machine;
use nga_host::Image;
use retro_runtime::internal::{Ended, Frontier, Observer, Session, SessionState};
use retro_source::extend::Growth;

use super::folder::Ledger;

pub struct FinishTrail {
    pub growth: Vec<Growth>,
    pub headers: Vec<Growth>,
    ledger: Ledger,
    /// How far the image had got after the last token, in whichever file that was.
    reached: Frontier,
}

impl FinishTrail {
    pub fn new(session: &Session, ledger: Ledger) -> Self {
        let reached = session.host.state.words.frontier(&session.machine);
        Self { growth: Vec::new(), headers: Vec::new(), ledger, reached }
    }

    /// The same, without what was made after `image` was saved.
    pub fn within(mut self, image: &Image) -> Self {
        let heap = image.cells().len() - 1;
        self.growth.retain(|it| it.from < heap);
        self.headers.retain(|it| it.from < heap);
        self
    }

    fn follow(&mut self, now: Frontier, file: usize, line: usize) {
        let [before, heap] = [self.reached.heap, now.heap].map(|it| it.max(0) as usize);
        self.growth.truncate(self.growth.partition_point(|it| it.from < heap));
        if heap > before {
            self.growth.push(Growth { from: before, file, line });
        }
        let is_highest = self.headers.last().is_none_or(|last| last.from < now.newest);
        if now.newest > self.reached.newest && is_highest {
            self.headers.push(Growth { from: now.newest, file, line });
        }
        self.reached = now;
    }
}

impl Observer for FinishTrail {
    fn after_token(
        &mut self,
        state: &mut SessionState,
        machine: &mut Machine,
        _before: Frontier,
        outcome: Result<(), Ended>,
    ) -> Result<(), Ended> {
        if let Some(place) = state.devices.readings.last().map(|reading| &reading.place)
            && let Some(file) = self.ledger.index_of(&place.file)
        {
            self.follow(state.words.frontier(machine), file, place.line);
        }
        outcome
    }
}
