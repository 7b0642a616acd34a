//! The two ways in which a program gets into an image, behind one face.

use nga_engine::Machine;

use super::host::Host;
use super::listener::Listener;
use crate::fault::Ended;
use crate::program::Program;
use crate::reading::Reading;

pub trait Front: Send {
    fn run_file(
        &self,
        host: &mut Host,
        machine: &mut Machine,
        program: &Program,
    ) -> Result<(), Ended>;

    /// Runs one word, as if it were all that the source which is being read holds.
    fn run_word(&self, host: &mut Host, machine: &mut Machine, word: &[u8]) -> Result<(), Ended>;

    /// Runs standard input to its end.
    fn listen(
        &self,
        host: &mut Host,
        machine: &mut Machine,
        listener: Listener,
    ) -> Result<(), Ended>;

    /// Runs the word that the jump in cell 0 leads to, which is usually the image's listener.
    fn run_entry(&self, host: &mut Host, machine: &mut Machine) -> Result<(), Ended>;

    /// Runs the image from cell 0, as a machine with no host around it would.
    fn run_alone(&self, host: &mut Host, machine: &mut Machine) -> Result<(), Ended>;
}

/// For an image that has no reader: the host feeds it each token.
pub struct HostReads;

impl Front for HostReads {
    fn run_file(
        &self,
        host: &mut Host,
        machine: &mut Machine,
        program: &Program,
    ) -> Result<(), Ended> {
        host.feed_file(machine, program)
    }

    fn run_word(&self, host: &mut Host, machine: &mut Machine, word: &[u8]) -> Result<(), Ended> {
        host.feed(machine, word)
    }

    fn listen(
        &self,
        host: &mut Host,
        machine: &mut Machine,
        listener: Listener,
    ) -> Result<(), Ended> {
        listener.start(host, machine)
    }

    fn run_entry(&self, host: &mut Host, machine: &mut Machine) -> Result<(), Ended> {
        host.state.runs_own_loop = true;
        host.reading(Reading::of_listener(0), |host| host.call(machine, 0))
    }

    fn run_alone(&self, host: &mut Host, machine: &mut Machine) -> Result<(), Ended> {
        host.state.runs_own_loop = true;
        Err(host.run_bare(machine))
    }
}
