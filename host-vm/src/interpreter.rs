//! Feeding source tokens to an image's `interpret`.

use crate::address::{TIB, TIB_DIRECTORY, TIB_END};
use crate::cell::Cell;
use crate::dictionary::Dictionary;
use crate::image::{Image, ImageError};
use crate::machine::{Devices, Machine, Stop};
use crate::storage::Limits;
use crate::trap::Trap;

/// The word that an image calls when it does not know a token.
const NOT_FOUND: &[u8] = b"err:notfound";

/// The places in an image that feeding needs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Interpreter {
    pub dictionary: Dictionary,
    /// The xt of `interpret`.
    pub xt: Cell,
    /// The address of the token input buffer.
    pub tib: Cell,
    /// The last address of that buffer, in the image as it was loaded.
    pub tib_end: Cell,
    longest_token: usize,
}

impl Interpreter {
    /// Finds the places in an image's cells.
    pub fn of(cells: &[Cell]) -> Result<Self, ImageError> {
        let dictionary = Dictionary::of(cells)?;
        let xt = dictionary.find(cells, b"interpret").ok_or(ImageError::NoInterpret)?;
        let not_found = dictionary.find(cells, NOT_FOUND);
        let (tib, tib_end) = match cells.get(TIB_DIRECTORY..TIB_DIRECTORY + 4) {
            Some(&[a, b, tib, end]) if a == xt && Some(b) == not_found && tib != 0 => (tib, end),
            _ => (TIB as Cell, TIB_END as Cell),
        };
        let longest_token = tib_end.saturating_sub(tib).max(0) as usize;
        Ok(Self { dictionary, xt, tib, tib_end, longest_token })
    }

    /// Loads a RETRO image into a new machine, which watches for `err:notfound`.
    pub fn load(image: &Image, limits: Limits) -> Result<(Self, Machine), ImageError> {
        let mut machine = Machine::new(image, limits)?;
        machine.set_watch(Self::check(image)?.find(image.cells(), NOT_FOUND));
        Ok((Self::of(image.cells())?, machine))
    }

    /// Checks that an image is whole and has a sound dictionary.
    pub fn check(image: &Image) -> Result<Dictionary, ImageError> {
        if image.is_cut_short() {
            return Err(ImageError::CutShort);
        }
        Dictionary::of(image.cells())
    }

    /// Sets the machine up so that its next run interprets `token`.
    pub fn begin(&self, machine: &mut Machine, token: &[u8]) -> Result<(), Trap> {
        self.begin_text(machine, token)
    }

    /// Does the same for a token whose characters may be bytes or code points.
    pub fn begin_text<C>(&self, machine: &mut Machine, token: &[C]) -> Result<(), Trap>
    where
        C: Copy + Into<Cell>,
    {
        if token.len() > self.longest_token {
            return Err(Trap::TokenTooLong(self.longest_token));
        }
        machine.store_text(self.tib, token)?;
        machine.set_address_stack(&[0]);
        machine.ip = self.xt;
        machine.push(self.tib)
    }

    /// Interprets `token`. [`Stop::Arrived`] means an unknown word.
    pub fn feed(
        &self,
        machine: &mut Machine,
        token: &[u8],
        devices: &mut dyn Devices,
    ) -> Result<Stop, Trap> {
        self.begin(machine, token)?;
        machine.run(devices)
    }
}
