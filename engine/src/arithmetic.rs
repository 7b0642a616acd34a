//! The arithmetic of the opcodes, where Rust has no operator for it.

use nga_host::Cell;

/// Shifts right, keeping the sign, when `by` is positive, and left when it is negative.
#[inline]
pub fn shift(x: Cell, by: Cell) -> Cell {
    if by >= 0 { x >> by.min(Cell::BITS as Cell - 1) } else { x.unbounded_shl(by.unsigned_abs()) }
}
