//! Entering compiled code, and keeping count of how it leaves.

use super::bundle::Pause;
use super::executable::Ending;
use super::exit::{Exit, Resume};
use super::pace::{EXIT_COST, Pace};
use super::regions::Regions;
use super::stacks;
use crate::runner::Runner;

/// An exit is blamed for no more of the interpreting that follows it than this.
const MOST_BLAME: u64 = 2000;
/// A region is judged after this many entries, and closed if it has saved less than they cost.
const PROBATION: u64 = 20_000;

/// The tier at work, between two stretches of interpreting.
pub struct Visit<'a, H> {
    pub host: &'a mut H,
    pub regions: &'a mut Regions,
    pub pace: &'a mut Pace,
    pub last_exit: &'a mut Option<(usize, u64)>,
}

impl<H: Runner> Visit<'_, H> {
    /// Goes from region to region for as long as that gets anywhere.
    pub fn attend(&mut self) -> Pause {
        loop {
            let parts = self.host.state();
            self.regions.repair(&mut parts.code);
            if parts.plain.storage().arrived {
                return Pause::Between;
            }
            if self.pace.now >= self.pace.next_look {
                self.blame_last_exit();
                let pause = self.look();
                self.pace.rest(self.host.state().native_bundles);
                return pause;
            }
            if self.pace.tuning.is_eager {
                self.compile_block();
            }
            let Some(pause) = self.enter_any() else { return Pause::Between };
            if !matches!(pause, Pause::Between) {
                return pause;
            }
        }
    }

    fn blame_last_exit(&mut self) {
        if let Some((region, time)) = self.last_exit.take()
            && let Some(Some(code)) = self.regions.codes.get_mut(region)
        {
            code.blame += MOST_BLAME.min(self.pace.now - time);
        }
    }

    /// Tries the regions that start at `ip`, until one runs.
    fn enter_any(&mut self) -> Option<Pause> {
        let ip = self.host.state().plain.ip;
        let mut index = 0;
        while let Some(&region) = self.regions.entries.get(&ip).and_then(|it| it.get(index)) {
            if let Some(pause) = self.enter(region) {
                return Some(pause);
            }
            index += 1;
        }
        None
    }

    /// Runs a region, unless it refuses to start.
    fn enter(&mut self, entered: usize) -> Option<Pause> {
        self.blame_last_exit();
        let fuel = self.host.state().plain.fuel;
        let ending = self.regions.functions.call(entered, self.host);
        let (parts, time) = (self.host.state(), self.pace.now);
        self.pace.now += EXIT_COST;
        let base = stacks::depths(parts);
        let mut hot_turn = None;
        let pause = match ending {
            Ending::Trapped(trap) => trap.into(),
            Ending::Returned => Exit::plain(Resume::Returning).restore(parts),
            Ending::Exited { region, exit } => {
                let code = self.regions.codes[region].as_mut().expect("its code has just run");
                code.counts[exit] = code.counts[exit].saturating_add(1);
                let (count, exit) = (code.counts[exit], &code.lowered.exits[exit]);
                let times = count / self.pace.tuning.hot_exit;
                // Each time that the count has grown eightfold, a trace of twice the length is tried.
                if count % self.pace.tuning.hot_exit == 0 && [1, 8, 64].contains(&times) {
                    hot_turn = exit.turn.map(|turn| (region, turn, times.ilog(8)));
                }
                *self.last_exit = Some((region, time));
                exit.restore(parts)
            }
        };
        let bundles = fuel.saturating_sub(parts.plain.fuel);
        parts.native_bundles += bundles;
        self.judge(entered, bundles);
        match hot_turn {
            Some((region, turn, growth)) if self.regions.codes[region].is_some() => Some(
                self.extend(region, turn, base, (self.pace.tuning.shortest_trace / 8) << growth),
            ),
            _ => (bundles > 0 || !matches!(pause, Pause::Between)).then_some(pause),
        }
    }

    /// Closes a region that keeps being refused, or leaves at once and has nothing more to learn.
    fn judge(&mut self, region: usize, bundles: u64) {
        let Some(code) = &mut self.regions.codes[region] else { return };
        (code.entries, code.bundles) = (code.entries + 1, code.bundles + bundles);
        if code.entries == PROBATION {
            let is_useless = code.bundles < PROBATION * EXIT_COST / 2;
            let is_refused = u64::from(code.counts[0]) > PROBATION / 8 * 7;
            (code.entries, code.bundles, code.counts[0]) = (0, 0, 0);
            if is_useless && is_refused {
                self.regions.discard(region, &mut self.host.state().code);
            } else if is_useless && !self.regions.graphs[region].has_grown {
                self.regions.close(region, &mut self.host.state().code);
            }
        }
    }
}
