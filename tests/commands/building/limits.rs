//! Input past each limit in `docs/limits.md` is refused by name, in little memory and time.

use crate::scratch::{Ran, Scratch, image};

/// In KiB and in seconds of processor time. Only a command that runs away comes near either.
const CAPS: &str = "ulimit -v 500000; ulimit -t 120";
const MIB: usize = 1 << 20;

const STAGE0: &str = "retro-image bootstrap --until stage0 --out out";
const EXTEND: &str = "retro-extend -o out image f";

fn capped(code: &str, line: &str) -> Ran {
    let scratch = Scratch::with_sources();
    scratch.write("image", image());
    scratch.code("f", code);
    let ran = scratch.shell(&format!("{CAPS}; {line}"));
    assert!(ran.status == 0 || !scratch.path("out").exists(), "{line}");
    ran
}

/// Asserts that each command refuses the code with `message`, and that the page has the message.
#[track_caller]
fn refused(code: &str, lines: &[&str], message: &str) {
    lines.iter().for_each(|line| capped(code, line).is_refused(message));
    assert_stated(message);
}

#[track_caller]
fn assert_stated(message: &str) {
    assert!(include_str!("../../../docs/limits.md").contains(message), "{message} is not stated");
}

fn stage0_extend() -> String {
    format!("{STAGE0} --kernel retro-src/kernel --extend retro-src/library --extend f")
}

#[test]
fn of_a_source() {
    let kernel = format!("{STAGE0} --kernel");
    let readers = ["retro", "retro-unu", "retro-muri", "retro-naje", "retro-extend image", &kernel];
    let message = "the file is larger than the limit of 16 MiB";
    for reader in readers {
        refused("", &[&format!("{reader} /dev/zero")], message);
    }
    let (plan, compiler) = (format!("{STAGE0} --plan /dev/zero"), "retro-compiler /dev/zero main");
    refused(&"\n".repeat(16 * MIB), &["retro-debug f", &plan, compiler], message);

    let tools = ["retro-unu f", "retro-muri f", "retro-naje f", "retro-debug f", EXTEND];
    let message = "the line is longer than the limit of 131071 bytes";
    refused(&" ".repeat(131_072), &[&tools[..], &[&stage0_extend()]].concat(), message);
    let feeders = ["retro f", "retro-compiler f main", EXTEND, &stage0_extend()];
    refused(&"x".repeat(511), &feeders, "token too long: the limit is 510 bytes");
}

#[test]
fn the_largest_source_takes_no_memory_for_its_lines() {
    let code = "\n".repeat(16 * MIB - 20) + "#7 n:put";
    assert_eq!(capped(&code, "retro f").succeeds(), "7");
}

#[test]
fn of_the_assemblers() {
    let numbered = |count, line: fn(usize) -> String| (0..count).map(line).collect::<String>();
    let muri = ["retro-muri -o out f", &format!("{STAGE0} --kernel f")];
    let strings = format!("s {}\n", "x".repeat(100_000)).repeat(160);
    for (code, message) in [
        ("o 2000000000".into(), "is not between 0 and the limit of 524288 cells"),
        (strings.clone(), "the image grows past the limit of 524288 cells"),
        ("o 0\n* 500000\n".repeat(100_000), "more cells are laid down than the limit of 1048576"),
        (strings.replace('\n', "\no 0\n"), "more cells are laid down than the limit of 1048576"),
        (numbered(100_000, |n| format!("r {n}\n")), "more labels than the limit of 65536"),
        (
            numbered(1000, |n| format!("r {n:016000}\n")),
            "more bytes in the labels' names than the limit of 1048576",
        ),
    ] {
        refused(&code, &muri, message);
    }
    let naje = ["retro-naje -o out f"];
    refused(&strings.replace("s ", ".string "), &naje, "past the limit of 524288 cells");
    refused(&numbered(100_000, |n| format!(":{n}\n")), &naje, "labels than the limit of 65536");
}

#[test]
fn of_an_image() {
    let readers = ["retro -u", "retro --run", "retro-embedimage", "retro-image inspect"];
    for reader in readers {
        let message = "the image is larger than the memory of 8388608 cells";
        refused("", &[&format!("{reader} /dev/zero")], message);
    }
    let line = "head -c 2097152 /dev/zero >> image; retro-extend image f";
    refused("", &[line], "the image is larger than the memory of 524288 cells");
}

#[test]
fn an_image_may_fill_the_guest() {
    let grow = "retro-extend image f && wc -c < image && echo 'eval #7 n:put' > commands";
    let code = "#500000 here - allot";
    let line = format!("{grow} && retro-extend image f && retro-debug -u image < commands");
    let out = capped(code, &line).succeeds();
    assert_eq!(out.split_whitespace().collect::<Vec<_>>(), ["2000004", "7"]);
}

#[test]
fn of_the_machine() {
    let all = ["retro f", EXTEND, &stage0_extend()];
    for (code, message) in [
        ("#9000000 allot", "out of memory"),
        (&"#1 ".repeat(4097), "data stack overflow"),
        (&"[ ".repeat(5000), "data stack overflow"),
        (":f #1 &f times<with-index> ; f", "address stack overflow"),
        ("'x #511 [ 'x s:append ] times", "string too long for TempStringMax"),
        (
            &format!(":f '{}f s:evaluate ; f", "_".repeat(500)),
            "text too long or too deeply nested for 8 times TempStringMax",
        ),
    ] {
        refused(code, &all, message);
    }
    refused(&"{{\n".repeat(140_000), &all[1..], "out of memory");
    refused("[ TRUE ] while", &all[1..], "out of fuel; --fuel N raises the limit");
    let greedy = ["retro --memory 268435456 f", "retro-extend --memory 67108864 image f"];
    refused("", &greedy, "the system cannot spare");
}

#[test]
fn nesting_goes_as_deep_as_is_stated() {
    let nested = |open: &str, close: &str, depth| open.repeat(depth) + &close.repeat(depth);
    for code in [
        nested("[ ", "] ", 2000) + "drop",
        nested("#1 [ ", "] times<with-index> ", 1300),
        nested("{{ ", "}} ", 10_000),
    ] {
        capped(&code, "retro f").succeeds();
    }
}

#[test]
fn of_the_devices() {
    for (code, message) in [
        ("'f include", "files include each other more than 64 deep"),
        ("[ 'f file:R file:open file:size drop TRUE ] while", "the limit is 512 open files"),
        ("#8193 [ .1 ] times", "float stack overflow"),
        ("'/dev/zero [ ] file:for-each-line", "out of memory"),
    ] {
        refused(code, &["ulimit -n 1024; retro f"], message);
    }
}

#[test]
fn of_the_debugger_and_the_editor() {
    refused(&"\n".repeat(400_000), &["retro-edit f"], "too large: the editor holds");
    refused(&"x".repeat(5 * MIB), &["retro-edit f"], "too large: the editor holds");
    for (input, command, message) in [
        ("x".repeat(4097), "retro-debug", "the line is longer than 4096 bytes"),
        ("x".repeat(MIB), "retro-edit new", "the line of input is too long: the limit is"),
        (format!("/{}", "x".repeat(200_000)), "retro-edit f", "the text is too long: the limit is"),
    ] {
        let ran = capped(&input, &format!("sed -n 2p f | {command}"));
        assert!(ran.err.contains(message), "{ran:?}");
        assert_stated(message);
    }
}
