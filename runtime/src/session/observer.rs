//! How a tool, such as a checker or a profiler, follows a session from within.

use std::any::Any;

use nga_engine::Machine;

use super::state::SessionState;
use super::words::Frontier;
use crate::fault::Ended;

/// The last of the state's readings tells which token is meant, and where it stands.
pub trait Observer: Any + Send {
    /// Comes before the host feeds a token, and tells whether it should.
    fn before_token(&mut self, _state: &mut SessionState, _machine: &mut Machine) -> bool {
        true
    }

    /// Comes when the token has run, with how far the image had got `before` it. What this gives
    /// takes the place of the `outcome`, so an observer can have the file go on after an error.
    fn after_token(
        &mut self,
        _state: &mut SessionState,
        _machine: &mut Machine,
        _before: Frontier,
        outcome: Result<(), Ended>,
    ) -> Result<(), Ended> {
        outcome
    }

    /// The most bundles that may run before the next [`Self::after_slice`].
    fn slice(&mut self) -> u64 {
        u64::MAX
    }

    /// Comes whenever the machine stops between two bundles, or at the end of a word.
    fn after_slice(&mut self, _state: &SessionState, _machine: &Machine) {}
}
