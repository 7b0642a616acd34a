//! The shape of what `retro-compiler` writes, also for systems on which it cannot be run here.

use std::fs;

use retro_selfhost::turnkey::with_cargo;
use sha2::{Digest, Sha256};

use crate::scratch::{Scratch, executable};

/// A Mach-O executable from a real linker. `apple.s` says how it is made.
const APPLE: &[u8] = include_bytes!("apple");
/// Where the commands for the segments `__RETRO` and `__LINKEDIT` lie in it.
const OURS: usize = 488;
const TABLES: usize = 640;

fn little(bytes: &[u8], at: usize, size: usize) -> usize {
    bytes[at..at + size].iter().rev().fold(0, |number, &it| number << 8 | usize::from(it))
}

fn big(bytes: &[u8], at: usize) -> usize {
    u32::from_be_bytes(bytes[at..at + 4].try_into().unwrap()) as usize
}

/// The kind of each segment of an ELF file, with its contents if it holds notes.
fn segments(elf: &[u8]) -> Vec<(usize, &[u8])> {
    const NOTES: usize = 4;
    let entries = elf[little(elf, 32, 8)..].chunks(56).take(little(elf, 56, 2));
    entries
        .map(|entry| match little(entry, 0, 4) {
            NOTES => (NOTES, &elf[little(entry, 8, 8)..][..little(entry, 32, 8)]),
            kind => (kind, &[][..]),
        })
        .collect()
}

#[test]
#[cfg(all(not(target_vendor = "apple"), target_pointer_width = "64", target_endian = "little"))]
fn an_elf_program_keeps_every_segment_and_note_in_its_place() {
    let scratch = Scratch::new();
    scratch.code("a", ":main #7 n:put ;");
    let line = "retro-compiler a main && strip -o stripped a.out && ./stripped";
    assert_eq!(scratch.shell(line).succeeds(), "7");
    let retro = fs::read(executable("retro")).unwrap();
    assert!(segments(&retro).iter().any(|(_, notes)| !notes.is_empty()));
    for file in ["a.out", "stripped"] {
        assert_eq!(segments(&scratch.read(file)), segments(&retro), "{file}");
    }
}

/// The first command of a Mach-O file that is of this kind.
fn command(file: &[u8], kind: usize) -> &[u8] {
    let mut commands = &file[32..];
    while little(commands, 0, 4) != kind {
        commands = &commands[little(commands, 4, 4)..];
    }
    commands
}

/// Whether a Mach-O file ends in a signature that holds the hash of every page before it.
fn is_signed(file: &[u8]) -> bool {
    let place = command(file, 0x1D);
    let (signed, signature) = file.split_at(little(place, 8, 4));
    assert_eq!([little(place, 12, 4), big(signature, 4)], [signature.len(); 2]);
    let directory = &signature[big(signature, 16)..];
    assert_eq!([big(signature, 0), big(directory, 0)], [0xFADE_0CC0, 0xFADE_0C02]);
    assert_eq!([big(directory, 4), big(directory, 32)], [directory.len(), signed.len()]);
    let pages = signed.chunks(1 << directory[39]);
    assert_eq!(big(directory, 28), pages.len());
    directory[big(directory, 16)..].iter().copied().eq(pages.flat_map(Sha256::digest))
}

#[test]
fn a_mach_o_program_is_signed_again() {
    assert!(is_signed(APPLE));
    for size in [4, 16_380, 16_384, 100_000] {
        let mut compiled = with_cargo(APPLE.into(), &vec![7; size], b"main").unwrap();
        assert!(is_signed(&compiled), "{size}");
        compiled[33_000] ^= 1;
        assert!(!is_signed(&compiled), "{size}");
    }
}

#[test]
fn a_mach_o_program_loads_its_cargo_and_still_finds_the_linkers_tables() {
    let image: Vec<u8> = (0..50_000).map(|it| it as u8).collect();
    let file = with_cargo(APPLE.into(), &image, b"main").unwrap();
    assert!(file[OURS + 8..].starts_with(b"__RETRO") && file[TABLES + 8..].starts_with(b"__LINK"));
    let [address, memory_size, offset, file_size] =
        [24, 32, 40, 48].map(|field| [OURS, TABLES].map(|at| little(&file, at + field, 8)));
    assert_eq!(address[0] + memory_size[0], address[1]);
    assert_eq!(offset[0] + file_size[0], offset[1]);
    assert_eq!(offset[1] + file_size[1], file.len());
    assert!(memory_size[1] >= file_size[1] && offset[1] % 0x4000 == 0);

    let section = &file[offset[0]..][..little(&file, OURS + 112, 8)];
    let distance = little(section, 24, 8);
    assert_eq!(section[distance..], [&image[..], b"main"].concat());

    // The symbols, their names, the pointers to set, the exports, and where functions start.
    for (kind, field) in [(2, 8), (2, 16), (0x8000_0034, 8), (0x8000_0033, 8), (0x26, 8)] {
        let table = |file: &[u8]| file[little(command(file, kind), field, 4)..][..32].to_vec();
        assert_eq!(table(&file), table(APPLE), "{kind:#x}");
    }
}

#[test]
fn a_file_for_several_of_apples_processors_is_refused() {
    let error = with_cargo([b"\xCA\xFE\xBA\xBE", APPLE].concat(), &[0; 4], b"main").unwrap_err();
    assert!(error.to_string().ends_with("or for several processors"), "{error}");
}
