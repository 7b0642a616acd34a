//! The debugger, and the whole loop of changing RETRO with the tools written in it.

use nix::sys::signal::Signal;
use retro_selfhost::embedded;
use retro_source::Dialect;

use crate::scratch::{Ran, Scratch};
use crate::terminal::OnTerminal;

const PROGRAM: &str = "{{ :inner (n-n) dup * ; ---reveal--- :square inner ; }}
'Total var
:add (n-) square &Total v:inc-by ;
:greet 'hello s:put #1 #0 / ;";

fn debug(commands: &str) -> Ran {
    let scratch = Scratch::new();
    scratch.code("p", PROGRAM);
    scratch.run_with_input(&["retro-debug", "p"], commands)
}

/// Asserts that the parts occur in this order, whatever the width of the blanks in them.
#[track_caller]
pub fn shows(out: &str, parts: &[&str]) {
    let squeeze = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n";
    let text: String = out.lines().map(squeeze).collect();
    let mut rest = &*text;
    for part in parts {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} in:\n{out}")).1;
    }
}

#[test]
fn it_stops_in_a_hidden_word_and_names_the_callers() {
    let out = debug("break inner\neval #3 add @Total n:put\nstacks\nc\n").succeeds();
    shows(&out, &["stopped at inner\n", "data <1> 3\naddress <3>\n", " square+1\n", " add+1\n"]);
    assert!(out.ends_with("\n9\n"), "{out}");
}

#[test]
fn a_breakpoint_stops_code_that_has_run_before_and_each_time() {
    let commands = "eval :thrice #3 [ #2 add ] times ; thrice\nb inner+1\neval thrice\nc\nc\nc\n";
    let out = debug(&format!("{commands}delete\neval #3 add @Total n:put")).succeeds();
    assert_eq!(out.matches("stopped at inner+1").count(), 3, "{out}");
    assert!(out.ends_with("\n33\n"), "{out}");
}

const LINES: &str = "\
:outer (n-n)
  #1 +

  [ #2 * ] call ;
#3 outer
outer n:put";

fn debug_lines(commands: &str) -> String {
    let scratch = Scratch::new();
    scratch.code("my work/p.retro", LINES);
    scratch.run_with_input(&["retro-debug", "--wait", "my work/p.retro"], commands).succeeds()
}

#[test]
fn a_line_can_be_a_breakpoint_before_it_is_compiled_and_after() {
    let out = debug_lines("break p.retro:4\nc\nstacks\nc\ndelete my work/p.retro:5\nc\n");
    let stop = ": stopped at outer+3, in my work/p.retro:5\n";
    shows(
        &out,
        &["breakpoint at my work/p.retro:5\n", ":6", stop, "data <1> 4\n", ":7", stop, "\n18\n"],
    );
    let out = debug_lines("c\nbreak p.retro:3\nbreak\neval #5 outer\nstacks\n");
    shows(&out, &["18\n", "p.retro:3\n", "p.retro:3\nstopped at outer, in", "data <1> 5\n"]);
}

#[test]
fn a_line_outside_definitions_stops_before_its_first_token() {
    let out = debug_lines("break p.retro:7\nc\nstacks\nc\n");
    shows(&out, &["p.retro:7: stopped before `outer`\n", "data <1> 8\n", "\n18\n"]);
}

#[test]
fn a_backtrace_names_each_caller_with_its_line_and_is_cut_when_deep() {
    let out = debug("break inner\neval #3 add\nbt\n").succeeds();
    shows(&out, &["#0 inner p:2\n#1 square+1 p:2\n#2 add+1 p:4\n", "running `add`\n"]);
    let out = debug("eval :f f ; f\nbacktrace\n").succeeds();
    shows(&out, &["#39 f+1\n... and 122", " more\nrunning `f`\n"]);
}

#[test]
fn the_map_names_routines_without_a_header_and_the_lines_of_an_image() {
    let scratch = Scratch::new();
    let routines = ": interpret\ni lica....\nr nameless\ni re......\n: nameless\ni drre....";
    let header = ": header\nd 0\nr interpret\nd 0\ns interpret\n: end";
    scratch.code("k.muri", &format!("i liju....\nd 1\nr header\nr end\nd 0\n{routines}\n{header}"));
    scratch.run("retro-image bootstrap --kernel k.muri --until stage0 --out out").succeeds();
    let expected = ["stopped at nameless", "#0 nameless k.muri:12\n#1 interpret+1 k.muri:9\n"];
    let beside = ["retro-debug", "-u", "out/stage0/kernel"];
    shows(&scratch.run_with_input(&beside, "b nameless\neval x\nbt\n").succeeds(), &expected);
    scratch.write("copy", scratch.read("out/stage0/kernel"));
    let named = ["retro-debug", "-u", "copy", "--map", "out/ngaImage.map"];
    shows(&scratch.run_with_input(&named, "b k.muri:11\neval x\nbt\n").succeeds(), &expected);
    let unmapped = scratch.run_with_input(&named[..3], "b interpret+3\n").succeeds();
    assert_eq!(unmapped, "breakpoint at interpret+3 (8)\n");

    let out = debug("break s:length\neval 'abc s:length\nbt\n").succeeds();
    shows(&out, &["#0 s:length retro-src/"]);
}

#[test]
fn a_program_of_2026_is_debugged_on_its_own_image() {
    let scratch = Scratch::new();
    scratch.code("p", "{{ :inner #2 n:mul ; ---reveal--- :outer inner ; }}\n#21 outer n:put");
    let commands = "printf 'b p:2\\nc\\nc\\nbt\\ndelete\\nc\\n'";
    for start in ["retro-debug --dialect 2026", "RETRO_DIALECT=2026 retro-debug", "retro-debug"] {
        let out = scratch.shell(&format!("{commands} | {start} --wait p")).succeeds();
        shows(&out, &["stopped at outer", "#0 outer p:2\n", "\n42\n"]);
    }
}

#[test]
fn a_program_of_2026_prints_what_it_does_in_retro() {
    let scratch = Scratch::new();
    scratch.code(
        "p",
        ":café // no code\n 'é€𝄞 ; // nor this\ncafé dup s:length n:put s:put #955 c:put nl",
    );
    let expected = scratch.run("retro --dialect 2026 p").succeeds();
    assert_eq!(expected, "3é€𝄞λ\n");
    let debug = ["retro-debug", "--dialect", "2026", "p"];
    assert_eq!(scratch.run_words(&debug).succeeds(), expected);
    let out = scratch.run_with_input(&debug, "break café\ndisassemble café\neval thé\n").succeeds();
    shows(&out, &["breakpoint at café", "\"é€𝄞\"", "unknown word `thé`"]);
}

#[test]
fn a_forth_that_parses_is_debugged_by_lines_and_keeps_its_line_while_stopped() {
    let scratch = Scratch::new();
    scratch
        .write("p", "variable n\n: half 2 / ;\n: show\n half . 1 n +! ;\n84 show 6 show\nfrob\n");
    scratch.write(
        "image",
        embedded::image_of(Dialect::named("9.2").unwrap()).unwrap().image.to_bytes(),
    );
    let commands = "b p:2\nc\nbt\neval 1 2 + .\ndelete\nwatch n\nc\ndelete\nc\n";
    for choice in [["--dialect", "9.2"], ["-u", "image"]] {
        let words = [&["retro-debug", "--wait", "p"][..], &choice].concat();
        let out = scratch.run_with_input(&words, commands).succeeds();
        let frames = "#0 half p:2\n#1 show+1 p:4\n";
        shows(
            &out,
            &[frames, "\n3\nstill", "\n42\nn (", "to 1\n", "\n3\np:6: unknown word `frob`"],
        );
    }
}

#[test]
fn step_enters_a_call_next_passes_it_and_finish_leaves_it() {
    let start = "break add\neval #4 add\n";
    let place = |commands: &str| {
        let out = debug(&format!("{start}{commands}")).succeeds();
        out.lines().last().unwrap().split_whitespace().nth(1).unwrap().to_owned()
    };
    assert_eq!(place("step"), "square");
    assert_eq!(place("step 3"), "inner+1");
    assert_eq!(place("next"), "add+2");
    assert_eq!(place("step 2\nfinish"), "square+2");
}

#[test]
fn a_watch_stops_only_at_a_change() {
    let out = debug("watch Total\neval #0 add #5 add #1 n:put\ndelete Total\nc\n").succeeds();
    shows(&out, &["watch on Total", "changed from 0 to 25\n", "\n1\n"]);
    assert_eq!(out.matches("changed").count(), 1, "{out}");
}

#[test]
fn a_line_evaluated_aside_leaves_the_stopped_run_whole() {
    let commands = "b prefix:#\neval #6 square n:put\neval #7 square n:put\neval #1 #0 / \n\
                    eval drop-pair\nc\n";
    shows(&debug(commands).succeeds(), &["49\nstill stopped", "division by zero", "\n36\n"]);
}

#[test]
fn a_trap_leaves_everything_to_look_at() {
    let out = debug("eval #7 greet\nstacks\ndisassemble\nabort\nstacks").succeeds();
    let listing = ["greet+2 \"hello\"\n", "lica.... s:put\n", "re......\ndata <0>\n"];
    shows(&out, &["hello\n`greet`: division by zero\n", "diswdr..\n", "data <3> 7 1 0\n"]);
    shows(&out, &listing);
}

#[test]
fn a_file_goes_on_after_a_trap_or_an_unknown_word() {
    let scratch = Scratch::new();
    scratch.code("p", "drop\n#1 n:put dupp\n#2 n:put");
    let out = scratch.run_with_input(&["retro-debug", "p"], "eval #9 n:put\nc\nc\n").succeeds();
    shows(
        &out,
        &["p:2: `drop`: data stack underflow", "\n9\n1\np:3: unknown word `dupp`", "\n2\n"],
    );
}

#[test]
fn the_profile_counts_what_the_trace_shows() {
    let out =
        debug("trace on\nprofile on\neval #5 [ #2 add ] times\ntrace off\nprofile").succeeds();
    let traced = out.lines().filter(|line| !line.contains('%')).count();
    shows(&out, &[&format!("\n{traced} 100% bundles in all\n")]);
    let out = debug("profile on\neval #1000 [ #2 add ] times\nprofile").succeeds();
    let row = out.lines().find(|line| line.ends_with("  inner")).unwrap();
    assert!(row.trim_start().starts_with("3000 "), "{out}");
}

#[test]
fn a_guest_that_wrecks_itself_leaves_the_debugger_standing() {
    for (wreck, cause) in [
        ("[ TRUE ] while", "still running after"),
        (":f f ; f", "address stack overflow"),
        (":g repeat #1 again ; g", "data stack overflow"),
        ("#99999999 call", "address 99999999 is outside memory"),
        ("#1 #-1 store", "address -1 is outside memory"),
        ("#0 #99 io:invoke", "unknown device 99"),
        (
            "'x #99999999 #0 #4 io:scan-for io:invoke drop #-5 #3 #2 io:scan-for io:invoke",
            "underflow",
        ),
        (":w #2 fetch dup store #0 #0 / ; w", "division by zero"),
        (":w #-7 #2 store #99999999 #3 store #0 #0 / ; w", "division by zero"),
        (":w #17000 repeat #-1 over store #1 - again ; w", "`w`: "),
    ] {
        let looks = "stacks\nbt\ndisassemble\ndisassemble 0\nbreak square\ndump 524286\nhelp";
        let ran = debug(&format!("limit 3\neval {wreck}\n{looks}"));
        assert_eq!(ran.status, 0, "{ran:?}");
        shows(&ran.out, &[cause, "data <", "524286", "quit"]);
    }
}

#[test]
fn a_mistake_is_explained_and_costs_nothing() {
    let mistakes = [
        ("frob", "unknown command `frob`"),
        ("break nowhere", "no word or address `nowhere`"),
        ("break square+x", "no word or address `square+x`"),
        ("dump 99999999999", "no word or address `99999999999`"),
        ("dump", "a word or an address is missing"),
        ("dump 0 many", "expected a count, not `many`"),
        ("trace", "expected `on` or `off`"),
        ("delete 7", "no breakpoint or watch there"),
        ("step", "nothing is running"),
        ("line", "nothing is running"),
        ("limit 0", "expected `off` or a number"),
        ("show square", "no variable, constant or value `square`"),
        ("show top", "no variable, constant or value `top`"),
        ("show Total text", "expected `string`, `array` or `float`"),
        ("show Total array 0", "expected a count"),
        ("list 20-combinators.retro:30", "does not have the text"),
        ("break q:3", "no source file is called `q`"),
        ("break p:6", "no code from that line on in `p`"),
        ("break ./p:6", "no code from that line on in"),
        ("delete p:2", "no breakpoint or watch there"),
        (&"x".repeat(5000), "longer than 4096 bytes"),
    ];
    let ran = debug(
        &mistakes.map(|(command, _)| format!("{command}\r\neval #4 square n:put\r\n")).concat(),
    );
    assert_eq!((ran.status, ran.out), (0, "16\n".repeat(mistakes.len())));
    assert_eq!(ran.err.lines().count(), mistakes.len(), "{}", ran.err);
    for (said, (command, message)) in ran.err.lines().zip(mistakes) {
        assert!(said.contains(message), "{command}: {said}");
    }
    let many: String = (0..65).map(|address| format!("watch {address}\n")).collect();
    assert_eq!(debug(&many).err, "the limit is 64 points\n");
    Scratch::new().run("retro-debug missing").is_refused("missing: cannot read the file");
}

#[test]
fn on_a_terminal_it_prompts_repeats_remembers_and_minds_ctrl_c() {
    let mut debug = OnTerminal::start(&["retro-debug"]);
    debug.keys("", "(debug) ").keys("watch 500000\r", "(debug) ");
    debug.keys("eval :spin #6 #7 * n:put nl [ TRUE ] while ; spin\r", "42\r\n");
    debug.signal(Signal::SIGINT).keys("", "interrupted").keys("", "(debug) ");
    debug
        .keys("abort\r", "(debug) ")
        .keys("b spin\r", "(debug) ")
        .keys("eval spin\r", "li......  6");
    debug.keys("step\r", "li......  7").keys("\r", "mu......").keys("", "(debug) ");
    debug.keys("eval #6 #9 * n:put\r", "54\r\n").keys("", "(debug) ");
    debug.keys("\x1b[A\r", "54\r\n").keys("", "(debug) ");
    assert!(debug.keys("\x04", "").ends().success());
}

#[test]
fn retro_changes_retro_with_its_own_tools() {
    let scratch = Scratch::with_sources();
    let sources = |folder: &str| {
        let names = scratch.list(&format!("retro-src/{folder}"));
        names
            .iter()
            .filter(|name| *name != "needs.txt")
            .map(|name| format!(" retro-src/{folder}/{name}"))
            .collect::<String>()
    };
    scratch.code("program", "'+12 s:to-number n:put");
    assert_eq!(scratch.run("retro program").succeeds(), "0");

    // The kernel's `s:to-number` learns to step over a plus sign.
    let edits = "/: s:to-number/a\ni dufelieq\nd 43\ni su......\n.\nw\nq\n";
    scratch.run_with_input(&["retro-edit", "retro-src/kernel/30-numbers.muri"], edits).succeeds();
    scratch.run(&format!("retro-muri -o kernel{}", sources("kernel"))).succeeds();
    let library = sources("scaffold") + &sources("library") + &sources("devices");
    scratch.run(&format!("retro-extend -o new kernel{library}")).succeeds();

    let debug = ["retro-debug", "-u", "new", "--wait", "program"];
    let out = scratch.run_with_input(&debug, "break s:to-number\nc\nstep\nc\n").succeeds();
    shows(&out, &["stopped at s:to-number\n", "dufelieq 43\n", "s:to-number+2 su......\n12\n"]);
    assert_eq!(scratch.run("retro -u new program").succeeds(), "12");
}
