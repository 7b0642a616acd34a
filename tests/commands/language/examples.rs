//! The programs in `retro-src/examples/`.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use retro_selfhost::embedded;

use crate::language::dialect_2026::free_port;
use crate::scratch::{Scratch, executable};

/// Each program of 2019, its arguments, and what it prints.
const PROGRAMS: [(&str, &str, &str); 5] = [
    ("calculator", " 2*(3+4)-10/5 -(1-4)*2 7", "12\n6\n7\n"),
    ("life", "", include_str!("../../cases/life.txt")),
    ("primes", " 30", "2 3 5 7 11 13 17 19 23 29\n"),
    ("queens", " 6", include_str!("../../cases/queens.txt")),
    ("word-count", " poem.txt", "3 the\n2 cat\n1 saw\n1 dog\n"),
];
/// The programs of 2026, each of which has a test below.
const PROGRAMS_OF_2026: [&str; 5] = ["cores", "echo-client", "echo-server", "keys", "notebook"];

fn of_2026(name: &str) -> String {
    format!("retro-src/examples/2026/{name}.retro")
}

#[test]
fn every_program_has_a_test() {
    let files = embedded::TREE.files_in("retro-src/examples").unwrap();
    let names: Vec<_> = files.iter().map(|file| file.file_stem().unwrap()).collect();
    assert_eq!(names, [PROGRAMS_OF_2026, PROGRAMS.map(|(name, ..)| name)].concat());
}

#[test]
fn the_programs_print_what_they_should() {
    let scratch = Scratch::with_sources();
    scratch.write("poem.txt", "The cat saw\r\n\r\nthe dog; the CAT!");
    for (name, arguments, expected) in PROGRAMS {
        let line = format!("retro retro-src/examples/{name}.retro{arguments}");
        assert_eq!(scratch.run(&line).succeeds(), expected, "{line}");
    }
}

#[test]
fn the_programs_refuse_bad_arguments() {
    let scratch = Scratch::with_sources();
    for (line, message) in [
        ("calculator.retro (1+2", "expected a closing parenthesis"),
        ("calculator.retro 1+", "expected a number"),
        ("calculator.retro 1)", "expected an operator"),
        ("queens.retro 0", "from 1 to 12"),
        ("word-count.retro", "usage"),
    ] {
        let ran = scratch.run(&format!("retro retro-src/examples/{line}"));
        assert!(ran.status != 0 && ran.err.contains(message), "{line}: {ran:?}");
    }
}

#[test]
fn four_cores_count_the_primes() {
    let ran = Scratch::with_sources().run_words(&["retro", &of_2026("cores")]);
    assert_eq!(ran.succeeds(), "168 primes below 1000\n");
}

#[test]
fn keys_shows_code_points_until_q() {
    let ran = Scratch::with_sources().run_with_input(&["retro", &of_2026("keys")], "aλ\nqb");
    assert_eq!(ran.succeeds(), "U+0061 a\nU+03BB λ\nU+000A\n");
}

#[test]
fn the_notebook_keeps_a_note_in_each_block() {
    let (scratch, notebook) = (Scratch::with_sources(), of_2026("notebook"));
    for note in ["Buy milk", "Grüße"] {
        scratch.run_words(&["retro", &notebook, "notes", note]).succeeds();
    }
    let listed = scratch.run_words(&["retro", &notebook, "notes"]).succeeds();
    let notes: Vec<_> = listed.lines().map(|line| &line["2026-01-01 ".len()..]).collect();
    assert_eq!((notes, scratch.read("notes").len()), (vec!["Buy milk", "Grüße"], 2 * 4096));
}

#[test]
fn the_server_echoes_to_one_client_after_another() {
    let (scratch, port) = (Scratch::with_sources(), free_port().to_string());
    let (server, client) = (of_2026("echo-server"), of_2026("echo-client"));
    let refused = scratch.run_words(&["retro", &client, &port, "early"]);
    assert!(refused.status == 1 && refused.out.starts_with("cannot connect"), "{refused:?}");

    let mut command = Command::new(executable("retro"));
    command.arg(scratch.path(&server)).args([&port, "2"]).stdout(Stdio::piped());
    let mut running = command.spawn().unwrap();
    let mut greeting = String::new();
    BufReader::new(running.stdout.as_mut().unwrap()).read_line(&mut greeting).unwrap();
    let second = scratch.run_words(&["retro", &server, &port, "0"]);
    let replies = [["hello", "wörld"], ["one more", ""]]
        .map(|[first, second]| scratch.run_words(&["retro", &client, &port, first, second]));
    let status = running.wait().unwrap();

    assert_eq!(greeting, format!("listening on port {port}\n"));
    assert!(second.status == 1 && second.out.starts_with("cannot bind"), "{second:?}");
    assert_eq!(replies.map(|ran| ran.succeeds()), ["hello\nwörld\n", "one more\n\n"]);
    assert!(status.success());
}
