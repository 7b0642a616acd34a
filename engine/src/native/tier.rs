//! The loop of the native engine: it interprets, enters compiled code, and now and then compiles.

use nga_host::{Cell, Stop, Trap};

use super::bundle::{Bundle, Pause};
use super::executable::Ending;
use super::exit::{Exit, Resume, Turn};
use super::pace::{COMPILING_COST, EXIT_COST, Pace, Tuning};
use super::profile::graph::Root;
use super::profile::grow::Cursor;
use super::profile::roots;
use super::profile::trace::{Call, End, LONGEST_BLOCK, Step, Trace};
use super::regions::{Refused, Regions};
use super::stacks::{self, ADDRESS, Depths};
use crate::choice::Engine;
use crate::fused;
use crate::runner::Runner;
use crate::shortcuts::Shortcuts;

/// What a bundle costs that the fused interpreter leaves.
const STEP_COST: u64 = 16;
/// An exit is blamed for no more of the interpreting that follows it than this.
const MOST_BLAME: u64 = 2000;
/// How many of a trace's loops get a region at one look.
const LOOPS_A_LOOK: usize = 3;
/// A region is judged after this many entries, and closed if it has saved less than they cost.
const PROBATION: u64 = 20_000;

/// What the tier needs of a run.
pub trait Host: Runner {
    fn tier(&mut self) -> &mut Option<Box<Tier>>;
    fn shortcuts(&self) -> Shortcuts;
}

/// Runs a machine to the end of its run.
pub fn run(host: &mut impl Host) -> Result<Stop, Trap> {
    if let Some(tier) = host.tier() {
        tier.knows_devices = false;
    }
    let is_eager = host.tier().as_ref().is_some_and(|tier| tier.tuning.is_eager);
    loop {
        let fuel = host.parts().plain.fuel;
        if !is_eager {
            fused::run(host.parts())?;
        }
        let (ip, time) = (host.parts().plain.ip, fuel - host.parts().plain.fuel + STEP_COST);
        let mut pause = Pause::Between;
        // The tier is back in the machine for the step, in which a device may start another run.
        if let Some(mut tier) = host.tier().take_if(|tier| tier.is_needed(ip, time)) {
            match tier.attend(host) {
                Ok(paused) => (pause, *host.tier()) = (paused, Some(tier)),
                Err(Refused) => host.parts().code.unpin_all(),
            }
        }
        let progress = match pause {
            Pause::Between => host.step()?,
            Pause::Within(rest) => host.finish(&rest)?,
            Pause::Ended(result) => return result,
        };
        if let Some(stop) = progress {
            return Ok(stop);
        }
    }
}

pub struct Tier {
    tuning: Tuning,
    pace: Pace,
    /// Made at the first look, so that a short run pays for nothing.
    regions: Option<Regions>,
    /// Whether the regions have been held against this run's devices.
    knows_devices: bool,
    /// The region that last took an exit, and the time then.
    last_exit: Option<(usize, u64)>,
}

impl Tier {
    pub fn of(engine: Engine) -> Option<Box<Self>> {
        let tuning = match engine {
            Engine::Plain | Engine::Fused => return None,
            Engine::Native => Tuning::USUAL,
            Engine::Eager => Tuning::EAGER,
        };
        let pace = Pace::new(tuning);
        Some(Box::new(Self { tuning, pace, regions: None, knows_devices: false, last_exit: None }))
    }

    /// Counts the interpreter's time, and tells whether there is something to do at `ip`.
    fn is_needed(&mut self, ip: Cell, time: u64) -> bool {
        self.pace.now += time;
        self.pace.now >= self.pace.next_look
            || self.regions.as_ref().is_some_and(|regions| regions.entries.contains_key(&ip))
            || self.tuning.is_eager
    }

    fn attend(&mut self, host: &mut impl Host) -> Result<Pause, Refused> {
        let regions = match &mut self.regions {
            Some(regions) => regions,
            empty => empty.insert(Regions::new(host.parts(), self.tuning.is_eager)?),
        };
        if !std::mem::replace(&mut self.knows_devices, true)
            && (regions.slots != host.slots() || regions.shortcuts != host.shortcuts())
        {
            regions.clear(&mut host.parts().code);
            (regions.slots, regions.shortcuts) = (host.slots().to_vec(), host.shortcuts());
        }
        let Self { tuning, pace, last_exit, .. } = self;
        Visit { host, regions, tuning: *tuning, pace, last_exit }.attend()
    }
}

/// The tier at work, between two stretches of interpreting.
struct Visit<'a, H> {
    host: &'a mut H,
    regions: &'a mut Regions,
    tuning: Tuning,
    pace: &'a mut Pace,
    last_exit: &'a mut Option<(usize, u64)>,
}

impl<H: Host> Visit<'_, H> {
    /// Goes from region to region for as long as that gets anywhere.
    fn attend(&mut self) -> Result<Pause, Refused> {
        loop {
            self.blame_last_exit();
            let parts = self.host.parts();
            self.regions.repair(&mut parts.code);
            if parts.plain.state().arrived {
                return Ok(Pause::Between);
            }
            if self.pace.now >= self.pace.next_look {
                let pause = self.look()?;
                self.pace.rest(self.host.parts().native_bundles);
                return Ok(pause);
            }
            if self.tuning.is_eager {
                self.compile_block()?;
            }
            let Some(pause) = self.enter_any()? else { return Ok(Pause::Between) };
            if !matches!(pause, Pause::Between) {
                return Ok(pause);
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
    fn enter_any(&mut self) -> Result<Option<Pause>, Refused> {
        let ip = self.host.parts().plain.ip;
        let mut index = 0;
        while let Some(&region) = self.regions.entries.get(&ip).and_then(|it| it.get(index)) {
            if let Some(pause) = self.enter(region)? {
                return Ok(Some(pause));
            }
            index += 1;
        }
        Ok(None)
    }

    /// Runs a region, unless it refuses to start.
    fn enter(&mut self, entered: usize) -> Result<Option<Pause>, Refused> {
        let fuel = self.host.parts().plain.fuel;
        let ending = self.regions.functions.call(entered, self.host);
        let (parts, time) = (self.host.parts(), self.pace.now);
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
                let times = count / self.tuning.hot_exit;
                // Each time that the count has grown eightfold, a longer trace is tried.
                if count % self.tuning.hot_exit == 0 && [1, 8, 64].contains(&times) {
                    hot_turn = exit.turn.map(|turn| (region, turn, times.ilog2()));
                }
                *self.last_exit = Some((region, time));
                exit.restore(parts)
            }
        };
        let bundles = fuel.saturating_sub(parts.plain.fuel);
        parts.native_bundles += bundles;
        self.judge(entered, bundles);
        match hot_turn {
            Some((region, turn, growth)) if self.regions.codes[region].is_some() => self
                .extend(region, turn, base, (self.tuning.shortest_trace / 8) << growth)
                .map(Some),
            _ => Ok((bundles > 0 || !matches!(pause, Pause::Between)).then_some(pause)),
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
                self.regions.discard(region, &mut self.host.parts().code);
            } else if is_useless && !self.regions.graphs[region].has_grown {
                self.regions.close(region, &mut self.host.parts().code);
            }
        }
    }

    /// Records on from `trace`, and makes a subroutine of each word that is seen to recurse.
    fn record(&mut self, trace: &mut Trace, length: u64) -> (Pause, bool) {
        let pause = trace.record(self.host, self.regions.shortcuts.printing, length);
        self.pace.pay_for_recording(trace.bundles);
        let code = &mut self.host.parts().code;
        let is_sound = code.pins.broken.is_empty();
        self.regions.repair(code);
        let subroutines = &self.regions.subroutines;
        let words = roots::recursive_words(trace, |word| subroutines.contains_key(&word));
        words.iter().for_each(|&word| self.regions.outline(word, code));
        (pause, is_sound && words.is_empty())
    }

    fn grow(&mut self, trace: &Trace, region: Option<usize>, cursor: Option<Cursor>) {
        let memory = self.host.parts().plain.memory();
        self.regions.grow(trace, (region, cursor), memory, self.tuning.largest_region);
    }

    /// Adds to a region's graph the way beyond an exit that has just been taken.
    fn extend(
        &mut self,
        region: usize,
        turn: Turn,
        base: Depths,
        length: u64,
    ) -> Result<Pause, Refused> {
        let parts = self.host.parts();
        let (target, depths) = (parts.plain.ip, stacks::depths(parts));
        let (slot, is_direct) = (depths[ADDRESS] - 1, turn.is_direct);
        let call = turn.call_site.map(|site| Call { within: None, site, slot, target, is_direct });
        let end = match call {
            Some(_) => End::Call(0),
            None if turn.is_return => End::Return,
            None => End::Other,
        };
        let least_nesting = base[ADDRESS] + turn.least_nesting;
        let step =
            Step { ip: -1, depths, within: None, bundles: 0, device: None, least_nesting, end };
        let mut trace = Trace::after(step, call);
        let (pause, are_graphs_kept) = self.record(&mut trace, length);
        if are_graphs_kept {
            self.grow(&trace, Some(region), Some(Cursor { region, node: turn.node, base }));
            if self.tuning.is_eager && self.regions.graphs[region].has_grown {
                self.compile(region)?;
            }
        }
        Ok(pause)
    }

    /// The interpreter has had much of the time. Mends the region at fault, or makes new ones.
    fn look(&mut self) -> Result<Pause, Refused> {
        self.regions.make_room(&mut self.host.parts().code);
        if let Some(region) = self.most_blamed() {
            self.compile(region)?;
            return self.compile_subroutines().and(Ok(Pause::Between));
        }
        let mut trace = Trace::default();
        let (pause, _) = self.record(&mut trace, self.pace.trace);
        let subroutines = &self.regions.subroutines;
        let loops = roots::loops(&trace, |word| subroutines.contains_key(&word));
        let in_loops: usize = loops.iter().take(LOOPS_A_LOOK).map(|it| it.span()).sum();
        let has_recursion = trace.calls.iter().any(|call| subroutines.contains_key(&call.target));
        let is_whole = trace.bundles >= self.pace.trace;
        // Short loops far apart are parts of a larger one, which a longer trace may show whole.
        if in_loops < trace.steps.len() / 3
            && !has_recursion
            && is_whole
            && self.pace.lengthen_trace()
        {
            return Ok(pause);
        }
        let hot = loops.iter().take(LOOPS_A_LOOK).filter(|it| it.span() > trace.steps.len() / 10);
        let regions: Vec<_> =
            hot.filter_map(|it| self.regions.with_root(it.root(&trace))).collect();
        self.grow_within_bounds(&trace, &regions);
        for region in regions {
            if self.regions.graphs[region].has_grown {
                self.compile(region)?;
            }
        }
        self.compile_subroutines().and(Ok(pause))
    }

    /// Grows the regions. While one is too large, its bulkiest word becomes a subroutine.
    fn grow_within_bounds(&mut self, trace: &Trace, regions: &[usize]) {
        loop {
            regions.iter().for_each(|&region| self.grow(trace, Some(region), None));
            if regions.is_empty() {
                self.grow(trace, None, None);
            }
            let mut full = self.regions.graphs.iter().filter(|graph| graph.is_full);
            let word = full.find_map(|graph| graph.bulkiest_word());
            let subroutines = self.regions.subroutines.len();
            if let Some(word) = word {
                self.regions.outline(word, &mut self.host.parts().code);
            }
            if self.regions.subroutines.len() == subroutines {
                return;
            }
        }
    }

    /// The region that has the most to gain from being compiled again, if that is worth its cost.
    fn most_blamed(&self) -> Option<usize> {
        let gain = |region: usize| {
            let code = self.regions.codes[region].as_ref()?;
            let cost = code.instructions * COMPILING_COST;
            let is_due = self.regions.graphs[region].has_grown && code.blame >= cost / 8;
            is_due.then_some((code.blame, region))
        };
        (0..self.regions.codes.len()).filter_map(gain).max().map(|(_, region)| region)
    }

    /// Compiles the subroutines that have a graph but no code.
    fn compile_subroutines(&mut self) -> Result<(), Refused> {
        for region in 0..self.regions.graphs.len() {
            let graph = &self.regions.graphs[region];
            if graph.root.is_subroutine && graph.has_grown && self.regions.codes[region].is_none() {
                self.compile(region)?;
            }
        }
        Ok(())
    }

    fn compile(&mut self, region: usize) -> Result<(), Refused> {
        self.regions.compile(region, self.host.parts(), self.pace)
    }

    /// For the eager engine: makes a region of the block at `ip`, unless one starts there.
    fn compile_block(&mut self) -> Result<(), Refused> {
        let parts = self.host.parts();
        let ip = parts.plain.ip;
        let (mut next, mut bundles) = (ip, 0);
        if self.regions.entries.contains_key(&ip) {
            return Ok(());
        }
        while let Some(bundle) = Bundle::at(parts.plain.memory(), next) {
            (next, bundles) = (next.wrapping_add(bundle.cells()), bundles + 1);
            if bundle.ends_block() || bundles == LONGEST_BLOCK {
                break;
            }
        }
        self.regions.make_room(&mut parts.code);
        let root = Root { ip, frames: Vec::new(), is_subroutine: false };
        let Some(region) = self.regions.with_root(root).filter(|_| bundles > 0) else {
            return Ok(());
        };
        let graph = &mut self.regions.graphs[region];
        if graph.nodes.is_empty() {
            graph.add_node(graph.root_place(), bundles, None);
            self.compile(region)?;
        }
        Ok(())
    }
}
