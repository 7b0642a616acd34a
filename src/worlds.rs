//! The two worlds of the commands, the real system and the sandbox, and how a process leaves them.

use std::net::Ipv4Addr;
use std::process::ExitCode;

use retro_bootstrap::cli::streams;
use retro_bootstrap::records::output;
use retro_runtime::internal::{
    Disk, Ended, Environment, Session, Status, SystemClock, World, system_random,
};
use signal_hook::consts::SIGPIPE;

use crate::stdio::streams::{StandardInput, StandardOutput};
use crate::system::RealSystem;
use crate::{glossary, interrupt};

/// The standard streams, the clock and random numbers. `arguments` start with the script's name.
pub fn sandbox(arguments: Vec<Vec<u8>>) -> World {
    World {
        input: Box::new(StandardInput::new(false)),
        output: Box::new(StandardOutput),
        reporter: Some(Box::new(|report| streams::report(report))),
        arguments,
        clock: Some(Box::new(SystemClock)),
        random: Some(system_random()),
        glossary: Some(glossary::for_device()),
        stopper: interrupt::stopper().clone(),
        ..World::closed("the sandbox")
    }
}

/// All that the user can do. Sockets listen on loopback, unless they are to `bind` another address.
pub fn real(arguments: Vec<Vec<u8>>, bind: Option<Ipv4Addr>) -> World {
    output::survive_size_limit();
    World {
        input: Box::new(StandardInput::new(true)),
        files: Some(Box::new(Disk::of_process().opening_with(interrupt::open))),
        environment: Some(Environment::default()),
        system: Some(Box::new(RealSystem::new(bind))),
        ..sandbox(arguments)
    }
}

/// Ends a session, and gives the status of the process. If nobody reads the output any more, the
/// process dies of SIGPIPE, as any filter does.
pub fn leave(mut session: Session, outcome: Result<(), Ended>) -> ExitCode {
    let status = session.finish(outcome);
    drop(session);
    match status {
        Status::Code(code) => ExitCode::from(code),
        Status::ReaderGone => {
            signal_hook::low_level::emulate_default_handler(SIGPIPE).ok();
            ExitCode::from(2)
        }
    }
}
