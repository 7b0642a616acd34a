//! `retro` on files: its flags, and how it explains mistakes.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use signal_hook::consts::SIGPIPE;

use crate::scratch::{Ran, Scratch, executable};

fn run(code: &str) -> Ran {
    let scratch = Scratch::new();
    scratch.code("a.retro", code);
    scratch.run("retro a.retro")
}

#[test]
fn what_follows_the_file_belongs_to_the_program() {
    let scratch = Scratch::new();
    scratch.code("a.retro", "sys:name s:put sys:argc [ sp I sys:argv s:put ] times<with-index>");
    assert_eq!(
        scratch.run("retro a.retro --help -i,c -- one").succeeds(),
        "a.retro --help -i,c -- one"
    );
}

#[test]
fn a_script_runs_by_its_first_line() {
    let scratch = Scratch::new();
    scratch.write("greet", "#!/usr/bin/env retro\n~~~\n#0 sys:argv s:put\n~~~\n");
    let mut shell = Command::new("sh");
    shell.args(["-c", "chmod +x greet && PATH=$1:$PATH ./greet hello", "sh"]);
    let ran =
        shell.arg(executable("retro").parent().unwrap()).current_dir(scratch.path("")).output();
    assert_eq!(ran.unwrap().stdout, b"hello");
}

#[test]
fn files_run_in_order_and_tests_only_when_asked() {
    let scratch = Scratch::new();
    scratch.write("a", "~~~\n$a c:put\n~~~\n```\n$A c:put\n```\n");
    scratch.write("b", "~~~\n$b c:put 'a include\n~~~\n```\n$B c:put\n```\n");
    assert_eq!(scratch.run("retro -f a -f b a").succeeds(), "abaa");
    assert_eq!(scratch.run("retro -t b").succeeds(), "baB");
    assert_eq!(scratch.run("retro -f a -t").succeeds(), "aA");
    assert_eq!(scratch.run_with_input(&["retro", "-s", "-f", "a"], "$! c:put").succeeds(), "a!");
}

#[test]
fn a_saved_image_runs_with_u() {
    let scratch = Scratch::new();
    scratch.code("save", ":hello #0 sys:argv s:put ; 'mine image:save");
    scratch.code("use", "hello");
    scratch.run("retro save").succeeds();
    assert_eq!(scratch.run("retro -u mine use world").succeeds(), "world");
}

#[test]
fn memory_is_cells_or_a_preset() {
    let scratch = Scratch::new();
    scratch.code("a", "EOM n:put");
    scratch.code("deep", "#200 [ #1 ] times reset");
    assert_eq!(scratch.run("retro --memory 100000 -f deep a").succeeds(), "100000");
    assert_eq!(scratch.run("retro --memory 256K a").succeeds(), "48000");
    scratch.run("retro --memory 1024K deep").is_refused("data stack overflow");
    scratch.run("retro --memory 96K a").is_refused("does not fit in 18000 cells");
    scratch.run("retro --dialect 2026 --memory 60000 a").is_refused("does not fit");
    assert_eq!(scratch.run("retro --dialect 2026 --memory 512K a").succeeds(), "112500");
    scratch.run("retro --dialect 9.2 --memory 192K a").is_refused("does not fit");
    scratch.run("retro --memory 97K a").is_refused("96K, 128K");
}

#[test]
fn a_smaller_image_fits_the_smallest_preset() {
    let scratch = Scratch::with_sources();
    scratch.code("small.retro", "#8 !TempStrings #128 !TempStringMax");
    scratch.code("a", ":hi 'hello s:to-upper s:put ; 'hi s:evaluate");
    let sources = "--kernel retro-src/kernel --extend retro-src/library --extend small.retro";
    scratch.run(&format!("retro-image bootstrap {sources} --out small")).succeeds();
    assert_eq!(scratch.run("retro --memory 96K -u small/stage2/ngaImage a").succeeds(), "HELLO");
}

#[test]
fn an_unknown_word_is_explained_and_passed_over() {
    for (token, hint) in [
        ("dupp", "; did you mean `dup`?"),
        ("to-upper", "; did you mean `s:to-upper`?"),
        ("@heap", "; did you mean `@Heap`?"),
        ("@Missing", ""),
        ("12", "; a number starts with `#`, as in `#12`"),
        ("#12x", "; after `#` comes a decimal number"),
        ("#99999999999", "; a number must lie between -2147483648 and 2147483647"),
    ] {
        let ran = run(&format!("#1 n:put\n{token} #2 n:put"));
        let report = format!("a.retro:3: unknown word `{token}`{hint}\n");
        assert_eq!((ran.status, &*ran.out, ran.err), (1, "12", report));
    }
}

#[test]
fn a_no_break_space_in_a_name_is_pointed_out() {
    let hint = "`sq`; the word defined is `sq\u{a0}dup` (with a no-break space)\n";
    assert!(run(":sq\u{a0}dup * ; sq").err.ends_with(hint));
}

#[test]
fn an_evaluated_string_goes_on_after_an_unknown_word() {
    let ran = run("'#1_n:put_qqqq_#2_n:put s:evaluate");
    assert_eq!((ran.status, &*ran.out, &*ran.err), (1, "12", "a.retro:2: unknown word `qqqq`\n"));
}

#[test]
fn a_trap_shows_the_words_that_led_to_it() {
    let scratch = Scratch::new();
    scratch.code(
        "lib",
        "{{ :ratio / ;\n---reveal--- :mean #3 [ #1 #0 ratio ] times ; }}\n[ mean ] call",
    );
    scratch.code("main", "\n'lib include");
    let expected = "lib:4: `call`: division by zero
  in `ratio`, defined at lib:2
  in a quotation in `mean`, defined at lib:3
  in `times`
  in `mean`, defined at lib:3
  in a quotation
  in `call`
  in `include`
  included from main:3
";
    assert_eq!(scratch.run("retro main").err, expected);
}

#[test]
fn the_librarys_own_control_words_are_left_out() {
    insta::assert_snapshot!(run(":f '%n s:format ; [ f ] call"));
}

#[test]
fn a_recursion_is_folded() {
    let ran = run(":f f ; f");
    ran.is_refused("address stack overflow\n  in `f`, defined at a.retro:2\n  ... repeated 122");
    let ran = run("'Next var :f @Next call ; :g f ; &g !Next f");
    ran.is_refused("... these 2 repeated 614");
    assert!(ran.err.lines().count() < 7, "{ran:?}");
}

#[test]
fn each_fault_is_named() {
    for (code, cause) in [
        ("#-9 fetch", "address -9 is outside memory"),
        ("#-2147483647 fetch", "address -2147483647 is outside memory"),
        ("#1 #99999999 store", "address 99999999 is outside memory"),
        ("#99999999 call", "address 99999999 is outside memory"),
        ("#77 io:invoke", "unknown device 77"),
        ("#1 +", "data stack underflow"),
        ("f:drop", "float stack underflow"),
        (":g repeat #1 again ; g", "data stack overflow"),
        ("#5 file:read", "5"),
        ("'missing [ ] file:for-each-line", "missing"),
        ("'missing include", "missing: cannot read the file"),
        ("'a.retro include", "more than 64 deep"),
    ] {
        let ran = run(code);
        ran.is_refused(cause);
        assert!(ran.err.starts_with("a.retro:2: `"), "{ran:?}");
    }
}

#[test]
fn loose_ends_get_warnings() {
    for (code, warning) in [
        ("#1 #2", "a.retro:2: warning: 2 values are left on the stack: 1 2\n"),
        (
            "#1 drop\n#5\n:a ;\n#6",
            "a.retro:3: warning: 1 value is left on the stack: 5\na.retro:5:",
        ),
        ("\n:a as{ }as\ndup", "a.retro:3: warning: `:a` is opened here and never closed\n"),
        ("[ dup", "a.retro:2: warning: `[` is opened here and never closed\n"),
    ] {
        let ran = run(code);
        assert!(ran.status == 0 && ran.err.starts_with(warning), "{ran:?}");
    }
}

#[test]
fn a_word_survives_dropping_one_address_too_many() {
    let scratch = Scratch::new();
    scratch.code("a", ":f pop drop #1 n:put ; f");
    scratch.code("b", "'a include #2 n:put");
    assert_eq!(scratch.run("retro -f a b").succeeds(), "112");
}

#[test]
fn a_program_can_take_over_unknown_words() {
    assert_eq!(run("[ TIB s:put ] &err:notfound set-hook dupp").succeeds(), "dupp");
}

#[test]
fn a_program_can_replace_interpret() {
    assert_eq!(run(":interpret s:put $. c:put ; one two").succeeds(), "one.two.");
}

#[test]
fn a_trap_ends_the_program_and_keeps_its_output() {
    let ran = run("#7 n:put #1 #0 / #8 n:put");
    ran.is_refused("a.retro:2: `/`: division by zero");
    assert_eq!(ran.out, "7");
}

#[test]
fn a_failure_is_put_in_the_words_of_its_cause() {
    run("#9000000 allot #1 ,").is_refused("out of memory");
    run("'x #600 [ 'x s:append ] times").is_refused("TempStringMax");
    run(&"x".repeat(700)).is_refused("the limit is 510 bytes");
    Scratch::new().run("retro missing").is_refused("missing: cannot read the file");
}

#[test]
fn a_reader_that_leaves_ends_the_program_quietly() {
    let scratch = Scratch::new();
    scratch.code("a.retro", "[ 'y s:put nl TRUE ] while");
    let mut retro = Command::new(executable("retro"));
    retro.arg(scratch.path("a.retro")).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = retro.spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 2]).unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.signal(), ended.stderr), (Some(SIGPIPE), vec![]));
}

#[test]
fn pipefail_sees_a_reader_that_left_and_files_keep_their_bytes() {
    let scratch = Scratch::new();
    scratch.code("a", "$x 'log file:W file:open file:write [ 'y s:put nl TRUE ] while");
    scratch.write("b", ": y repeat 1 . again ; y");
    for command in ["retro a", "retro --dialect 2026 a", "retro --dialect 9.2 b"] {
        let ran = scratch.shell(&format!("({command}; echo $? >status) | head -c 1"));
        assert_eq!((&*ran.err, &*scratch.read("status")), ("", &b"141\n"[..]), "{command}");
        assert_eq!(scratch.read("log"), b"x");
    }
}

#[test]
fn a_fence_with_a_label_is_blamed_before_anything_runs() {
    let scratch = Scratch::new();
    scratch.write("a", "Prose.\n~~~retro\n#1 n:put\n~~~\n");
    insta::assert_snapshot!(scratch.run("retro a"));
}

#[test]
fn a_file_that_defines_a_word_is_its_place_though_another_includes_it() {
    let scratch = Scratch::new();
    scratch.code("lib", ":ratio #0 / ;");
    scratch.code("main", "\n'lib include #1 ratio");
    scratch.run("retro main").is_refused("in `ratio`, defined at lib:2");
}

#[test]
fn a_failed_save_leaves_the_old_image_whole() {
    let scratch = Scratch::new();
    scratch.write("image", "old");
    scratch.code("a", "'image image:save");
    scratch.shell("ulimit -f 8; retro a").is_refused("image: cannot write");
    assert_eq!((scratch.read("image"), scratch.list("").len()), (b"old".into(), 2));
}
