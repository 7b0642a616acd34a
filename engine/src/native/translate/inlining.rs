//! Which calls are inlined.

use nga_host::Cell;

use super::translator::Translator;
use crate::native::ir::Stack;
use crate::native::survey::{HUGE, TINY};

/// The largest word that is inlined outside a loop.
const SMALL: u32 = 70;
/// The largest word that is inlined in a loop.
const SMALL_IN_A_LOOP: u32 = 160;
/// How many inlined calls may be under way.
const DEEPEST_INLINING: usize = 48;
/// How near the top of the data stack an xt must be to count as an argument.
const ARGUMENTS: usize = 3;

impl Translator<'_> {
    pub fn should_inline(&mut self, callee: Cell) -> bool {
        let (code, arguments) = (self.source.code, self.xt_arguments());
        let size = self.sizes.of(callee, code, self.lessons);
        let under_way = || self.path.calls_under_way().map(|(_, call)| &self.inlined[call]);
        let same = under_way().filter(|call| (call.callee, call.arguments) == (callee, arguments));
        let recursions = same.count() + usize::from(callee == self.source.request.entry);
        if recursions > 2 || under_way().count() >= DEEPEST_INLINING {
            return false;
        }
        let is_full = self.output.bundles >= self.source.tuning.inlined_bundles;
        // A combinator and its quotations are a control structure, which a call would hide.
        let is_structure = code.is_skipped(callee) || arguments != 0 && size < HUGE;
        let largest = match (is_full, recursions, self.path.loop_level) {
            (true, 0, _) => TINY,
            (true, ..) => 0,
            _ if is_structure => HUGE,
            (_, 0, Some(_)) => SMALL_IN_A_LOOP,
            (_, 0 | 1, _) => SMALL,
            _ => 0,
        };
        size <= largest
    }

    /// A digest of the xts near the top of the data stack, which is 0 if there are none.
    pub fn xt_arguments(&self) -> Cell {
        let constants = (0..ARGUMENTS).filter_map(|at| self.path[Stack::Data].slot(at).constant());
        let xts = constants.filter(|&n| self.source.code.is_xt(n));
        xts.fold(0, |digest: Cell, xt| digest.wrapping_mul(31).wrapping_add(xt))
    }
}
