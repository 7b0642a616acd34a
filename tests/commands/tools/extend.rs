//! Stage0's extend and `retro-extend` write the same bytes, and refuse in the same words.

use retro_bootstrap::source::file::Source;
use retro_bootstrap::stages::extend::{Guest, extend};
use retro_selfhost::embedded;

use crate::scratch::{Ran, Scratch, image};
use crate::terminal::OnTerminal;

const GUEST: Guest = Guest { fuel: 100_000, memory: 65_536 };

/// Extends the embedded image with three files, the last holding `code`, in both ways.
fn both(code: &str, guest: Guest) -> Ran {
    let scratch = Scratch::new();
    scratch.write("image", image());
    scratch.code("a", ":one #1 ;");
    scratch.code("b", ":two one one + ;");
    scratch.code("c", code);
    let Guest { fuel, memory } = guest;
    let ran = scratch.run(&format!("retro-extend --fuel {fuel} --memory {memory} image a b c"));
    let sources = ["a", "b", "c"].map(|name| Source::new(name, scratch.read(name)));
    match extend(&embedded::image().unwrap(), &sources, guest) {
        Ok(extended) => {
            let warnings: String = extended.warnings.iter().map(|it| format!("{it}\n")).collect();
            assert_eq!(
                (ran.status, &ran.err, ran.out.as_bytes()),
                (0, &warnings, &*extended.output)
            );
            assert!(scratch.read("image") == extended.image.to_bytes(), "{code}");
        }
        Err(error) => {
            assert_eq!((ran.status, &ran.err), (2, &format!("{error}\n")));
            assert!(scratch.read("image") == image(), "{code}");
        }
    }
    ran
}

#[test]
fn files_build_on_each_other() {
    assert_eq!(both("two n:put", GUEST).succeeds(), "2");
}

#[test]
fn faults_name_file_line_and_token() {
    for (code, message) in [
        ("two\nthree", "c:3: unknown word `three`"),
        ("two #0 /", "c:2: `/`: division by zero"),
        ("#1 #-1 store", "c:2: `store`: address -1 is outside memory"),
        ("#1 EOM store", "c:2: `store`: address 65536 is outside memory"),
        ("drop", "c:2: `drop`: data stack underflow"),
        (":f f ; f", "c:2: `f`: address stack overflow"),
        ("#1 io:invoke", "c:2: `io:invoke`: unknown device 1"),
        (":stop as{ 'en...... i }as ; stop", "c:2: `stop`: the machine halted"),
        ("#70000 allot #1 ,", "out of memory"),
        ("'my_own_cause err:fail", "c:2: `err:fail`: my own cause"),
        ("#-5 !Heap", "c: Heap is -5"),
        (&"x".repeat(700), "token too long: the limit is 510 bytes"),
    ] {
        both(code, GUEST).is_refused(message);
    }
}

#[test]
fn values_left_on_the_stack_are_a_warning_that_names_their_lines() {
    assert_eq!(both("one", GUEST).err, "c:2: warning: 1 value is left on the stack\n");
    assert_eq!(both("one two", GUEST).err, "c:2: warning: 2 values are left on the stack\n");
    let expected = "c:3: warning: 1 value is left on the stack\n\
                    c:5: warning: 2 values are left on the stack\n";
    assert_eq!(both("one\ndrop two\n:f [ ] ; one drop\none one\n:g ;", GUEST).err, expected);
}

#[test]
fn so_is_a_definition_that_is_left_open() {
    assert!(both(":three two", GUEST).err.starts_with("c: warning: a `:` or `[` is never closed"));
}

#[test]
fn a_loop_ends_with_the_default_fuel() {
    both(":f repeat again ; f", Guest::DEFAULT)
        .is_refused("c:2: `f`: out of fuel; --fuel N raises");
}

#[test]
fn fuel_is_for_each_token_and_can_be_raised() {
    both(&"#2000 [ ] times ".repeat(100), GUEST).succeeds();
    both("#200000 [ ] times", GUEST).is_refused("out of fuel");
    both("#200000 [ ] times", Guest { fuel: 10_u64.pow(18), ..GUEST }).succeeds();
}

#[test]
fn the_guest_gets_the_memory_that_is_asked_for() {
    assert_eq!(both("EOM n:put", Guest { memory: 9_000_000, ..GUEST }).succeeds(), "9000000");
}

#[test]
fn a_long_run_shows_progress_on_a_terminal() {
    let scratch = Scratch::new();
    scratch.write("image", image());
    scratch.code("slow", "'started s:put nl [ TRUE ] while");
    let [image, slow] = ["image", "slow"].map(|name| scratch.path(name).display().to_string());
    let total = scratch.read("image").len() + scratch.read("slow").len();
    let words = ["retro-extend", "--fuel", "1000000000000", &image, &slow];
    OnTerminal::start(&words).keys("", "started").keys("", &format!("/{total}"));
}
