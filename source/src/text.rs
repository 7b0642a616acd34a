//! Text on its way into and out of the machine.
//!
//! Where a cell holds a code point, a byte that is no part of valid UTF-8 becomes a code point from
//! U+DC80 to U+DCFF, and leaves again as that same byte. UTF-8 cannot spell those code points, so
//! any bytes at all survive the round trip.

use nga_host::{Cell, Trap};

use crate::dialect::habits::Encoding;

/// What is added to a stray byte to make its code point.
const STRAY: Cell = 0xDC00;
/// The most bytes that one code point takes.
pub const LONGEST_CHARACTER: usize = 4;

/// The cells that stand for `bytes`.
pub fn decode(encoding: Encoding, bytes: &[u8]) -> Vec<Cell> {
    if encoding == Encoding::Bytes {
        return bytes.iter().map(|&byte| byte.into()).collect();
    }
    let mut cells = Vec::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        cells.extend(chunk.valid().chars().map(|character| character as Cell));
        cells.extend(chunk.invalid().iter().map(|&byte| STRAY + Cell::from(byte)));
    }
    cells
}

/// The bytes that `cells` stand for.
pub fn encode(encoding: Encoding, cells: impl IntoIterator<Item = Cell>) -> Vec<u8> {
    let mut bytes = Vec::new();
    for cell in cells {
        match encoding {
            Encoding::Bytes => bytes.push(cell as u8),
            Encoding::CodePoints => bytes.extend(utf8(cell, &mut [0; LONGEST_CHARACTER])),
        }
    }
    bytes
}

/// The bytes of the string at `address`, up to its 0.
pub fn string_at(encoding: Encoding, memory: &[Cell], address: Cell) -> Result<Vec<u8>, Trap> {
    let cells = memory.get(address as usize..).ok_or(Trap::BadAddress(address))?;
    Ok(encode(encoding, cells.iter().copied().take_while(|&cell| cell != 0)))
}

/// The bytes of one code point, and none for a value that is not one.
pub fn utf8(cell: Cell, room: &mut [u8; LONGEST_CHARACTER]) -> &[u8] {
    match (char::from_u32(cell as u32), cell.wrapping_sub(STRAY)) {
        (Some(character), _) => character.encode_utf8(room).as_bytes(),
        (None, byte @ 0x80..=0xFF) => {
            room[0] = byte as u8;
            &room[..1]
        }
        (None, _) => &[],
    }
}

/// The code point at the front of a stream, and how many bytes it takes. `peek` gives the byte that
/// lies so many ahead, and is asked for no more than is needed, since it may have to wait.
pub fn next_character<E>(
    mut peek: impl FnMut(usize) -> Result<Option<u8>, E>,
) -> Result<Option<(Cell, usize)>, E> {
    let mut bytes = [0; LONGEST_CHARACTER];
    for index in 0..LONGEST_CHARACTER {
        match peek(index)? {
            Some(byte) => bytes[index] = byte,
            None if index == 0 => return Ok(None),
            None => break,
        }
        match str::from_utf8(&bytes[..=index]) {
            Ok(text) => return Ok(text.chars().next().map(|it| (it as Cell, text.len()))),
            Err(error) if error.error_len().is_some() => break,
            Err(_) => {}
        }
    }
    Ok(Some((STRAY + Cell::from(bytes[0]), 1)))
}

/// How many of `bytes` are left without a character that their end cuts in two.
pub fn whole_characters(bytes: &[u8]) -> usize {
    let tail = bytes.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
    let is_cut = str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
    bytes.len() - if is_cut { tail.len() } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_bytes_survive_the_round_trip_whole_or_streamed() {
        let mut random = fastrand::Rng::with_seed(2026);
        let likely = b"a\x00\x80\xA0\xB2\xBF\xC0\xC3\xE0\xE2\xED\xF0\xF4\x90\xFF";
        for _ in 0..5000 {
            let length = random.usize(..8);
            let bytes: Vec<u8> = (0..length).map(|_| *random.choice(likely).unwrap()).collect();
            let cells = decode(Encoding::CodePoints, &bytes);
            assert_eq!(encode(Encoding::CodePoints, cells.clone()), bytes);

            let (mut streamed, mut rest) = (Vec::new(), &bytes[..]);
            while let Ok(Some((cell, length))) =
                next_character(|ahead| Ok::<_, ()>(rest.get(ahead).copied()))
            {
                streamed.push(cell);
                rest = &rest[length..];
            }
            assert_eq!(streamed, cells);
        }
    }
}
