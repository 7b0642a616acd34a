//! The signature without which Apple's ARM machines start no program.
//!
//! It is an *ad hoc* one, as a linker makes: it names no signer, and only holds the hash of each
//! page of the file. The hashes follow a *directory*, which lies in an *envelope*. Every number is
//! big-endian.

use sha2::{Digest, Sha256};

const ENVELOPE_MAGIC: u32 = 0xFADE_0CC0;
const ENVELOPE_SIZE: usize = 20;
const DIRECTORY_MAGIC: u32 = 0xFADE_0C02;
const DIRECTORY_SIZE: usize = 88;
/// The first version that says where the code lies.
const VERSION: u32 = 0x2_0400;
const AD_HOC: u32 = 2;
/// Lets tools such as `strip` sign the file again, where they would otherwise spoil it.
const BY_A_LINKER: u32 = 0x2_0000;
const IS_A_PROGRAM: u64 = 1;
const IDENTIFIER: &[u8] = b"retro-program\0";
const SHA_256: u8 = 2;
const HASH_SIZE: usize = 32;
const PAGE: usize = 4096;

/// All of a file that comes before its signature.
pub struct Signed<'a> {
    pub bytes: &'a [u8],
    pub code_offset: usize,
    pub code_size: usize,
}

/// How long the signature of so many bytes is.
pub fn size_for(length: usize) -> usize {
    ENVELOPE_SIZE + DIRECTORY_SIZE + IDENTIFIER.len() + length.div_ceil(PAGE) * HASH_SIZE
}

pub fn of(signed: &Signed) -> Vec<u8> {
    let (entries, kind_of_entry) = (1, 0);
    let size = size_for(signed.bytes.len()) as u32;
    let envelope = [ENVELOPE_MAGIC, size, entries, kind_of_entry, ENVELOPE_SIZE as u32];
    let mut signature = envelope.map(u32::to_be_bytes).concat();
    signature.extend(directory(signed));
    signature.extend(IDENTIFIER);
    signature.extend(signed.bytes.chunks(PAGE).flat_map(Sha256::digest));
    signature
}

fn directory(&Signed { bytes, code_offset, code_size }: &Signed) -> Vec<u8> {
    let size = size_for(bytes.len()) - ENVELOPE_SIZE;
    let (identifier_offset, hashes_offset) = (DIRECTORY_SIZE, DIRECTORY_SIZE + IDENTIFIER.len());
    let (other_hashes, pages, platform) = (0, bytes.len().div_ceil(PAGE), 0);
    let layout = [hashes_offset, identifier_offset, other_hashes, pages, bytes.len()];
    let code = [code_offset as u64, code_size as u64, IS_A_PROGRAM].map(u64::to_be_bytes).concat();

    let mut directory = [DIRECTORY_MAGIC, size as u32, VERSION, AD_HOC | BY_A_LINKER]
        .map(u32::to_be_bytes)
        .concat();
    directory.extend(layout.iter().flat_map(|&it| (it as u32).to_be_bytes()));
    directory.extend([HASH_SIZE as u8, SHA_256, platform, PAGE.ilog2() as u8]);
    // The fields in between are for a signer's team, and for very large files.
    directory.resize(DIRECTORY_SIZE - code.len(), 0);
    directory.extend(code);
    directory
}
