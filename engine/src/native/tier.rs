//! The loop of the native engine: it interprets, enters compiled code, and now and then compiles.

use nga_host::{Cell, Stop, Trap};

use super::bundle::Pause;
use super::pace::{Pace, Tuning};
use super::regions::Regions;
use super::visit::Visit;
use crate::choice::Engine;
use crate::runner::Runner;
use crate::shortcuts::Shortcuts;

/// What a bundle costs that the fused interpreter leaves.
const STEP_COST: u64 = 24;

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
    let is_eager = host.tier().as_ref().is_some_and(|tier| tier.pace.tuning.is_eager);
    loop {
        let fuel = host.state().plain.fuel;
        let rest = if is_eager { None } else { host.interpret()? };
        let time = fuel - host.state().plain.fuel + STEP_COST;
        if let Some(rest) = rest
            && let Some(stop) = host.finish(&rest)?
        {
            return Ok(stop);
        }
        let progress = match attend(host, time) {
            None if rest.is_some() => continue,
            None | Some(Pause::Between) => host.step()?,
            Some(Pause::Within(rest)) => host.finish(&rest)?,
            Some(Pause::Ended(result)) => return result,
        };
        if let Some(stop) = progress {
            return Ok(stop);
        }
    }
}

/// Lets the tier act, if it has something to do now that the interpreter has had this much time.
/// It is back in the machine afterwards, since a device may start another run.
fn attend(host: &mut impl Host, time: u64) -> Option<Pause> {
    let ip = host.state().plain.ip;
    let mut tier = host.tier().take_if(|tier| tier.is_needed(ip, time))?;
    let pause = tier.attend(host);
    if tier.regions.as_ref().is_some_and(|regions| !regions.is_refused) {
        *host.tier() = Some(tier);
    } else {
        host.state().code.unpin_all();
    }
    Some(pause)
}

pub struct Tier {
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
        Some(Box::new(Self { pace, regions: None, knows_devices: false, last_exit: None }))
    }

    /// Counts the interpreter's time, and tells whether there is something to do at `ip`.
    fn is_needed(&mut self, ip: Cell, time: u64) -> bool {
        self.pace.now += time;
        self.pace.now >= self.pace.next_look
            || self.regions.as_ref().is_some_and(|regions| regions.entries.contains_key(&ip))
            || self.pace.tuning.is_eager
    }

    fn attend(&mut self, host: &mut impl Host) -> Pause {
        if self.regions.is_none() {
            self.regions = Regions::new(host.state(), self.pace.tuning.is_eager);
        }
        let Some(regions) = &mut self.regions else { return Pause::Between };
        if !std::mem::replace(&mut self.knows_devices, true)
            && (regions.slots != host.slots() || regions.shortcuts != host.shortcuts())
        {
            regions.clear(&mut host.state().code);
            (regions.slots, regions.shortcuts) = (host.slots().to_vec(), host.shortcuts());
        }
        let Self { pace, last_exit, .. } = self;
        Visit { host, regions, pace, last_exit }.attend()
    }
}
