//! Starts the worker of one file, holds it to its time, and collects what it recorded.

use std::fs::{self, File};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, thread};

use anyhow::{Context, Result, ensure};
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;
use retro_runtime::internal::GLANCE;

use super::worker::{ORDERS, Orders, Outcome, RESULTS, STDERR, STDOUT};
use crate::interrupt;

/// How long a worker that has been interrupted gets, to say where it was.
const GRACE: Duration = Duration::from_secs(2);
/// A worker that has printed more than this is stopped, before it fills the disk.
const MOST_PRINTED: u64 = 256 << 20;

/// The outcome of each step that ran. If the worker was stopped, the last one tells why.
pub fn run(orders: &Orders) -> Result<Vec<Outcome>> {
    let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
    let folder = folder.path();
    fs::write(folder.join(ORDERS), serde_json::to_vec(orders)?)?;
    let worker = Command::new(env::current_exe()?)
        .arg0("retro-test")
        .arg("--worker")
        .arg(folder)
        .stdin(Stdio::null())
        .stdout(File::create(folder.join(STDOUT))?)
        .stderr(File::create(folder.join(STDERR))?)
        .process_group(0)
        .spawn()
        .context("cannot start a process for the tests")?;
    let (status, complaint) = watch(worker, folder, orders.settings.seconds)?;

    let results = fs::read_to_string(folder.join(RESULTS));
    let results =
        results.with_context(|| fs::read_to_string(folder.join(STDERR)).unwrap_or_default())?;
    let mut outcomes: Vec<Outcome> =
        results.lines().map_while(|it| serde_json::from_str(it).ok()).collect();
    let has_given_up = status.success() && outcomes.last().is_some_and(|it| !it.errors.is_empty());
    if outcomes.len() < orders.steps.len() && !has_given_up {
        let errors = Vec::from_iter(
            complaint.is_none().then(|| format!("its process ended, with {status}")),
        );
        outcomes.push(Outcome { errors, ..Outcome::default() });
    }
    if let (Some(complaint), Some(last)) = (complaint, outcomes.last_mut()) {
        last.errors.insert(0, complaint);
    }
    Ok(outcomes)
}

/// Waits for a worker to end, and tells why it had to be stopped, if it did.
fn watch(mut worker: Child, folder: &Path, seconds: u32) -> Result<(ExitStatus, Option<String>)> {
    let (group, start) = (Pid::from_raw(worker.id() as i32), Instant::now());
    let (sender, ended) = mpsc::channel();
    thread::spawn(move || sender.send(worker.wait()));
    let mut stopped: Option<(Instant, String)> = None;
    let status = loop {
        match ended.recv_timeout(GLANCE) {
            Err(RecvTimeoutError::Timeout) => {}
            status => break status??,
        }
        if is_interrupted() || stopped.as_ref().is_some_and(|(since, _)| since.elapsed() > GRACE) {
            killpg(group, Signal::SIGKILL).ok();
        } else if stopped.is_none()
            && let Some(complaint) = overrun(folder, start, seconds)
        {
            killpg(group, Signal::SIGINT).ok();
            stopped = Some((Instant::now(), complaint));
        }
    };
    // The commands that a test has left running end with it.
    killpg(group, Signal::SIGKILL).ok();
    ensure!(!is_interrupted(), "interrupted");
    Ok((status, stopped.map(|(_, complaint)| complaint)))
}

fn overrun(folder: &Path, start: Instant, seconds: u32) -> Option<String> {
    let size = |name| fs::metadata(folder.join(name)).map_or(0, |it| it.len());
    if start.elapsed() > Duration::from_secs(seconds.into()) {
        return Some(format!(
            "the file's time limit of {seconds} s has passed; --timeout raises it"
        ));
    }
    (size(STDOUT) + size(STDERR) > MOST_PRINTED)
        .then(|| format!("it has printed more than {} MiB", MOST_PRINTED >> 20))
}

/// The flag stays up, for the supervisors of the other files to see.
pub fn is_interrupted() -> bool {
    interrupt::stopper().0.load(Ordering::Relaxed)
}
