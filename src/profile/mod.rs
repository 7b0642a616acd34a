//! `retro --profile`: where a real run spends its instructions.
//!
//! The [`sampler`] stops the machine now and then, and has [`unwind`] find the calls that are under
//! way. When the run is over, [`attribution`] gives those addresses to words. The [`table`] or the
//! [`flame`] graph shows the result.

mod attribution;
mod flame;
mod sampler;
mod table;
mod unwind;

use std::ffi::c_int;
use std::path::{self, Path, PathBuf};
use std::process;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Result, ensure};
use retro_bootstrap::files::disk;
use retro_bootstrap::records::output;
use retro_runtime::internal::Session;
use retro_source::diagnostic::file_name;
use retro_source::{Dialect, unu};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use crate::interrupt;
use attribution::Profile;
use sampler::Sampler;

/// A profile that is being taken, and the file that is to get it.
pub struct Profiler {
    /// Absolute, since the program may change the working folder.
    path: PathBuf,
    /// A child that the program forks must not write the file too.
    process: u32,
    /// The signal that has cut the run short, or 0.
    signal: Arc<AtomicUsize>,
}

impl Profiler {
    /// Checks that the profile can go to `path`, and would replace no `input` or other source.
    pub fn new(path: &Path, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        let name = file_name(path);
        output::refuse_to_overwrite(path, inputs)?;
        ensure!(
            !looks_like_source(path),
            "{name}: this is a source file, and the profile would replace it; \
             run: retro --profile OUTPUT {name}"
        );
        let path = path::absolute(path)?;
        let has_folder = path.parent().is_some_and(Path::is_dir);
        ensure!(has_folder && !path.is_dir(), "{name}: a file cannot be written there");
        Ok(Self { path, process: process::id(), signal: Arc::default() })
    }

    /// Follows a session from here on.
    pub fn attach(&self, session: &mut Session) {
        let fuel = session.host.state.devices.meter.left(&session.machine);
        session.observe(Sampler::new(fuel));
    }

    /// Has a signal that would end the process only end the run, unless it comes a second time. A
    /// listener needs none of this, since it is left by a command.
    pub fn survive_signals(&self) -> Result<()> {
        let stopper = &interrupt::stopper().0;
        for signal in [SIGINT, SIGTERM, SIGHUP] {
            flag::register_conditional_default(signal, Arc::clone(stopper))?;
            flag::register_usize(signal, Arc::clone(&self.signal), signal as usize)?;
            flag::register(signal, Arc::clone(stopper))?;
        }
        interrupt::catch();
        Ok(())
    }

    /// Writes the profile of a session whose run is over.
    pub fn write(&self, session: &mut Session) -> Result<()> {
        let sampler = session.take_observer::<Sampler>();
        let Some(sampler) = sampler.filter(|_| process::id() == self.process) else {
            return Ok(());
        };
        // The profile may be going to standard output, where it belongs after the program's own.
        session.host.state.devices.flush().ok();
        output::refuse_to_overwrite(&self.path, &session.host.state.included)?;
        let profile = Profile::of(sampler.samples(), &session.host.state.words, &session.machine);
        let is_graph = self.path.extension().is_some_and(|it| it.eq_ignore_ascii_case("svg"));
        let text = if is_graph { flame::svg(&profile)? } else { table::text(&profile) };
        output::write_file(&self.path, text.as_bytes())
    }

    /// Dies of the signal that cut the run short, if one did.
    pub fn pass_signal_on(&self) {
        if let signal @ 1.. = self.signal.load(Ordering::SeqCst) {
            low_level::emulate_default_handler(signal as c_int).ok();
        }
    }
}

/// Whether a file is there that has a source's name, or code between fences.
fn looks_like_source(path: &Path) -> bool {
    let has_code = || {
        let source = disk::source(path).ok()?;
        unu::extract_script(&source, true).ok()?.lines().next().map(drop)
    };
    path.is_file() && (Dialect::by_extension(path).is_some() || has_code().is_some())
}
