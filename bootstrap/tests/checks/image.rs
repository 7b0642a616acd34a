//! Loading an image and dividing it into words, on any bytes.

use std::collections::BTreeSet;

use nga_host::{Cell, Dictionary, Image, ImageError, Interpreter, Limits, Sandbox};
use retro_analysis::{Disassembly, Listing, Overview};
use retro_source::Dialect;
use retro_source::dialect;

use super::assert_fit_for_a_terminal;
use super::samples::{TINY_KERNEL, TINY_LIBRARY, assembled, extended, foreign};

const LIMITS: Limits = Limits { memory: 8192, ..Limits::GUEST };

pub fn seeds() -> Vec<Vec<u8>> {
    let real = extended(TINY_LIBRARY).built;
    let ours = [assembled(TINY_KERNEL).built.image, real.kernel, real.image];
    let others = [3, 4, 5, 6, 9].map(|offset| foreign(offset, 3, None));
    ours.iter().chain(&others).map(Image::to_bytes).collect()
}

pub fn check(input: &[u8]) {
    let Ok(image) = Image::from_bytes(input) else { return };
    assert_eq!(image.to_bytes(), input);
    match (Dictionary::of(image.cells()), chain(image.cells())) {
        // The chain of such an image is only what it shows its host.
        (Ok(_), Ok(_)) if Dialect::of(image.cells()).style.keeps_headers_apart() => {}
        (Ok(_), Ok(chain)) => assert_headers(image.cells(), &chain),
        (Err(ImageError::NoInterpret), Ok(_)) => {}
        (found, walked) => assert_eq!(found.err(), walked.err()),
    }
    assert_loads_if_sound(&image);
    assert_listed(&Listing::of(&image, None));
}

/// The headers on the chain, by a walk that remembers where it has been.
fn chain(cells: &[Cell]) -> Result<BTreeSet<usize>, ImageError> {
    let (mut seen, mut link) = (BTreeSet::new(), cells.get(2).copied().unwrap_or(0));
    while link != 0 {
        let header = cells.get(link as usize..).filter(|rest| rest.len() > 3);
        let next = header.ok_or(ImageError::ChainEscapes(link))?[0];
        if !seen.insert(link as usize) {
            return Err(ImageError::ChainLoops);
        }
        link = next;
    }
    Ok(seen)
}

fn assert_headers(cells: &[Cell], chain: &BTreeSet<usize>) {
    let all = dialect::headers(cells);
    assert!(all.is_sorted_by(|a, b| a.address < b.address));
    assert!(all.iter().all(|it| it.address < it.end && it.end <= cells.len()));
    assert!(all.iter().filter(|it| !it.hidden).map(|it| &it.address).eq(chain));
}

fn assert_loads_if_sound(image: &Image) {
    match Interpreter::load(image, LIMITS) {
        Err(ImageError::TooLarge(..)) => assert!(image.cells().len() > LIMITS.memory),
        Err(error) => assert_eq!(Interpreter::check(image), Err(error)),
        Ok((interpreter, mut machine)) => {
            assert_eq!(Interpreter::check(image), Ok(interpreter.dictionary));
            for token in [&b"#12"[..], b"dup", b":w", b"unknown"] {
                if interpreter.begin(&mut machine, token).is_ok() {
                    assert_eq!(machine.string(interpreter.tib).unwrap(), token);
                    machine.fuel = 300;
                    machine.run(&mut Sandbox::default()).ok();
                }
            }
        }
    }
}

/// Every cell is shown once, by the word that owns it, in text that is safe to print.
pub fn assert_listed(listing: &Listing) {
    let mut shown = vec![0; listing.image.cells().len()];
    for word in listing.words() {
        for at in word.lines.iter().flat_map(|line| line.cells.cells()) {
            assert!(std::ptr::eq(word, listing.word_at(at).unwrap()), "{} shows {at}", word.name);
            shown[at] += 1;
        }
        assert_fit_for_a_terminal(&Disassembly(listing, word).to_string());
    }
    assert_eq!(shown.iter().position(|&times| times != 1), None, "a cell is not shown once");
    assert_fit_for_a_terminal(&Overview(listing).to_string());
}
