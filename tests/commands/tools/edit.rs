//! `retro-edit`, beside GNU `ed` and on its own.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use retro_bootstrap::stages::tool::Tool;
use retro_selfhost::embedded;

use crate::scratch::{Ran, Scratch, executable};
use crate::terminal::OnTerminal;

const POEM: &str = "one fish\ntwo fish\nred fish fish\n\nblue/green\naaab aab\n";

/// Runs a script on the file `f`, and gives what that then holds.
fn edit(text: impl AsRef<[u8]>, script: &str) -> (Ran, Vec<u8>) {
    let scratch = Scratch::new();
    scratch.write("f", text);
    (scratch.run_with_input(&["retro-edit", "-s", "f"], script), scratch.read("f"))
}

/// Runs a shell line in which `$0` is `program`.
fn shell(scratch: &Scratch, line: &str, program: &str) -> Ran {
    let mut command = assert_cmd::Command::new("sh");
    command.args(["-c", line, program]).current_dir(scratch.path(""));
    let output = command.timeout(Duration::from_secs(120)).output().unwrap();
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    let status = output.status.code().unwrap();
    Ran { status, out: text(&output.stdout), err: text(&output.stderr) }
}

fn editor() -> String {
    executable("retro-edit").display().to_string()
}

fn has_ed() -> bool {
    let found = Command::new("ed").arg("--version").output().is_ok();
    if !found {
        assert!(std::env::var_os("CI").is_none(), "the comparison needs `ed`: install it");
        // The test harness would hide what `eprintln!` says.
        retro_bootstrap::cli::streams::report("`ed` is missing, so nothing is compared");
    }
    found
}

/// Both editors must print the same, end with the same status and leave the same files.
#[track_caller]
fn compare(text: &str, script: &str, line: &str) {
    let [ours, theirs] = [&editor(), "ed"].map(|program| {
        let scratch = Scratch::new();
        scratch.write("f", text);
        scratch.write("script", script);
        let ran = shell(&scratch, line, program);
        let contents = |name| (String::from_utf8(scratch.read(&name)).unwrap(), name);
        (ran.out, ran.status, scratch.list("").into_iter().map(contents).collect::<Vec<_>>())
    });
    assert_eq!(ours, theirs, "on the script:\n{script}");
}

const PIPED: &str = "cat script | \"$0\" f";

#[test]
fn fixed_scripts_act_as_in_ed() {
    // A `|` stands for a line feed.
    let scripts = [
        ",p|%n|2,3p|2;+1n|;p|,2p|3,p|1,2,3p|1 2p|$-2,$-p|--|++|.=|=|0=|1||| 2 |1,2",
        "/fish/|//|//|//|?two?|??|/red|?one|/blue\\/g/n|/one/+1;/fish/n|0;/one/=|/aab/|/none/|//",
        "0|7|3,1p|1-2|99999999999|.$|pp|pz|1q|1u|u|//|wx|0d|0c|$|",
        "0a|top|.|$a|end||..|.|3i|x|.|0i|y|.|2,4c|z|.|.=|$c|.|.=|2an|q|.|,n|w",
        "2,3d|.=|$dp|,d|.=|p|a|new|.|wq",
        "1,2m$|.=|5,6m0|.=|2,4m3|2,3m1|u|2,3m3|1m|,t0|.=|1,2t1n|1t/red/|,n|w",
        ",s/fish/cat/|.=|,s/fish/dog/gn|,s/a/X/2p|5s,/,\\,,p|1s/ //|s//_/|2s/t/T|6s/aab/-/gp|w",
        "1s/ /\\|/|.=|,s/fish/a\\\\b/|3s/x|s/a/b/0|s/a/b/gg|s/a/b/2g|s a b |,n|w",
        "2d|u|.=|,p|u|.=|,p|u|q",
        "1d|s/none/x/|u|1d|a|.|u|Q",
        "1d|q|p|q|q",
        "1d",
        "1d|q",
        "2,3w part|1d|1,2wq|w other|q",
        ",d|w|1w|q",
        "a|unfinished",
        "# a comment|2#p|.=|2;4# moves|.=|9#|#",
        r"1s/one/\&\%\.\*/p|2s/two/\[\]\^\$/p|/\&/n|/\.\*/n|,s/\[\]\^\$/x/p|/\.x/|w",
    ];
    for script in scripts.iter().filter(|_| has_ed()) {
        let script = script.replace('|', "\n") + "\n";
        compare(POEM, &script, PIPED);
        compare("", &script, PIPED);
        compare(POEM, &script, "\"$0\" -s f < script");
    }
}

/// A xorshift generator.
struct Dice(u64);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 20) as usize % limit
    }

    /// One of the choices between `|`.
    fn pick(&mut self, choices: &'static str) -> &'static str {
        let choices: Vec<_> = choices.split('|').collect();
        choices[self.below(choices.len())]
    }

    fn word(&mut self, longest: usize) -> String {
        (0..self.below(longest + 1)).map(|_| self.pick("x|x|o|o|z")).collect()
    }

    /// When its command fails, each line of this is a wrong command to both editors.
    fn text(&mut self, most: usize) -> String {
        (0..self.below(most + 1)).map(|_| format!("o{}\n", self.word(9))).collect()
    }

    fn address(&mut self) -> String {
        let base = self.pick("|||.|$|0|1|1|2|3|4|6|9|/xo/|/xxo/|?oz?|?x?|//|??");
        base.to_owned() + self.pick("||||||||+|-|+2|-2")
    }

    fn command(&mut self) -> String {
        let range = match self.below(4) {
            0 => self.pick("||,|%|;").into(),
            1 => self.address(),
            _ => self.address() + self.pick(",|,|;") + &self.address(),
        };
        let suffix = self.pick("||||p|n");
        match self.pick("p|n|=||a|a|i|c|d|m|m|t|s|s|s|u|u") {
            "u" => format!("u{suffix}\n"),
            "" => format!("{range}\n"),
            name @ ("a" | "i" | "c") => format!("{range}{name}{suffix}\n{}.\n", self.text(3)),
            name @ ("m" | "t") => format!("{range}{name}{}{suffix}\n", self.address()),
            "s" => {
                let (old, new, flag) = (self.word(3), self.word(3), self.pick("||g|g|2|3"));
                format!("{range}s/{old}/{new}/{flag}{suffix}\n")
            }
            name => format!("{range}{name}{suffix}\n"),
        }
    }
}

#[test]
fn random_scripts_act_as_in_ed() {
    if !has_ed() {
        return;
    }
    for seed in 1..=100_u64 {
        let dice = &mut Dice(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let script: String = (0..100).map(|_| dice.command() + ".=\n").collect();
        compare(&dice.text(20), &(script + ",n\nw\nq\n"), PIPED);
    }
}

#[test]
fn bytes_and_line_ends_are_kept() {
    let every_byte: Vec<u8> = (0..=255).collect();
    let cases: [(&[u8], &str, &[u8]); 15] = [
        (&every_byte, "", &every_byte),
        (b"a\r\nb\nc\rd\r\n\r", "1m2\n1m2\n", b"a\r\nb\nc\rd\r\n\r"),
        (b"a\r\nb\r\n", "1a\nx\ny\r\n\n.\n", b"a\r\nx\r\ny\r\n\r\nb\r\n"),
        (b"a\r\nb\nc\n", "1a\nx\n.\n,s/a/A/\n", b"A\r\nx\nb\nc\n"),
        (b"a b\r\n", "s/ /\\\n/\n", b"a\r\nb\r\n"),
        (b"a\0b\xff\x80\n", "s/\0b/b\0/\n", b"ab\0\xff\x80\n"),
        (b"a\nb", "s/b/c/\n", b"a\nc"),
        (b"a\nb", "s/b//\n", b"a\n\n"),
        (b"a\r\nb", "a\nc\n.\n", b"a\r\nb\r\nc\r\n"),
        (b"a\nb", "t0\n", b"b\na\nb"),
        (b"a\nb", "d\nu\n", b"a\nb"),
        (b"\xef\xbb\xbfa\nb\n", "1d\n0a\nc\n.\n", b"\xef\xbb\xbfc\nb\n"),
        (b"\xef\xbb\xbf", "", b"\xef\xbb\xbf"),
        (b"\xef\xbb", "", b"\xef\xbb"),
        (b"abc a.* \\d\n", "s/a.*/&^/\ns/\\d/%/\n", b"abc &^ %\n"),
    ];
    for (before, script, after) in cases {
        let (ran, file) = edit(before, &format!("{script}wq\n"));
        assert_eq!((&*ran.succeeds(), &*file), ("", after), "after {script:?}");
    }
}

#[test]
fn long_lines_are_edited_many_times_over() {
    let (long, wanted) = ("a".repeat(100_000), "a".repeat(50_000) + "b");
    // These edits make far more text than there is memory.
    let churn = "2s/b/c/\n2s/c/b/\n".repeat(50);
    let script = format!("1a\n{long}b\n.\n1t$\n{churn}u\nu\n/{wanted}/=\n1s/a/xy/g\nwq\n");
    let (ran, file) = edit(format!("{long}\nlast\n"), &script);
    assert_eq!(ran.succeeds(), "2\n");
    assert!(file == format!("{}\n{long}b\nlast\n{long}\n", "xy".repeat(100_000)).as_bytes());
}

/// Text is reclaimed in the middle of commands, while the buffer, the draft and `u` all hold lines.
#[test]
fn reclaiming_text_keeps_every_line_in_use() {
    let long = |round: usize| -> String {
        (0..7).map(|line| format!("<{round}>{}\n", line.to_string().repeat(50_000))).collect()
    };
    let (mut script, mut notes) = (String::new(), String::new());
    for round in 0..40 {
        script += &format!("$a\nnote {round}\n.\n1,7s/<{round}>/<{}>/\n", round + 1);
        notes += &format!("note {round}\n");
    }
    let (ran, file) = edit(long(0), &(script + "w\nu\n,p\nQ\n"));
    assert!(file == (long(40) + &notes).as_bytes());
    assert!(ran.succeeds() == long(39) + &notes);
}

#[test]
fn the_cost_grows_in_step_with_the_lines() {
    let [few, many] = [10_000, 100_000].map(|count| {
        let text: String = (0..count).map(|n| format!("a{n}a\n")).collect();
        let script = format!("{},s/a/bc/g\nu\nu\nwq\n", "a\nand\n.\n".repeat(count));
        let start = Instant::now();
        let (ran, file) = edit(&text, &script);
        let took = start.elapsed();
        ran.succeeds();
        assert!(file == (text + &"and\n".repeat(count)).replace('a', "bc").as_bytes());
        took
    });
    assert!(many < few * 40, "{few:?} became {many:?}");
}

#[test]
fn running_out_of_room_loses_nothing() {
    let text = "a".repeat(100_000) + "\n";
    let (growth, line) = ("b".repeat(100_000), "c".repeat(100_000) + "\n");
    for script in [
        format!("s/a/{growth}/g\n"),
        format!("a\n{}Q\n.\n", line.repeat(70)),
        format!("c\n{}\nQ\n.\n", "d".repeat(600_000)),
        format!("a\n{}.\n", "\n".repeat(400_000)),
    ] {
        let (ran, file) = edit(format!("first\n{text}"), &format!("1d\n{script}w\nu\n1p\nQ\n"));
        assert_eq!((ran.status, &*ran.out), (1, "?\nfirst\n"));
        assert!(ran.err.starts_with("out of room") && file == text.as_bytes(), "{ran:?}");
    }
    let (ran, _) = edit("a\n", &(",t$\n".repeat(19) + "=\nQ\n"));
    assert_eq!(ran.out, "?\n262144\n");
}

#[test]
fn changes_are_not_dropped_without_a_warning() {
    for (script, status, after) in
        [("1d\nq\nq\n", 1, "a\n"), ("1d\n", 2, "a\n"), ("1d\nw\nu\nq\n", 1, "")]
    {
        let (ran, file) = edit("a\n", script);
        assert_eq!((ran.status, &*ran.out, &*file), (status, "?\n", after.as_bytes()));
        assert!(ran.err.contains("the buffer has changes"), "{ran:?}");
    }
}

#[test]
fn errors_give_their_cause() {
    for (line, cause) in [
        ("9", "no such line"),
        ("/z/", "no match"),
        ("2,1p", "runs backwards"),
        ("x", "unknown command `x`"),
        ("d\x1b", "unexpected `\\x1b`"),
        ("1,2m1", "inside the range"),
        ("w !ls", "shell commands"),
        ("w a\0b", "NUL"),
        (&"p".repeat(600_000), "too long"),
        (&format!("/{}/", "a".repeat(200_000)), "too long"),
    ] {
        let (ran, _) = edit("a\nb\n", &format!("{line}\n,p\n"));
        assert!(ran.status == 1 && ran.out == "?\na\nb\n" && ran.err.contains(cause), "{ran:?}");
    }
    assert!(edit("", "h\n").0.succeeds().contains("s/old/new/"));
}

#[test]
fn a_missing_file_starts_empty_and_unfit_ones_are_refused() {
    let scratch = Scratch::new();
    let ran = scratch.run_with_input(&["retro-edit", "d.txt"], "a\nhi\n.\nwq\n");
    assert_eq!((ran.status, &*ran.out, &*scratch.read("d.txt")), (0, "3\n", &b"hi\n"[..]));
    scratch.write("d/little", b"\xff\xfea\0");
    scratch.write("d/big", b"\xfe\xff\0a");
    scratch.write("d/lines", "\n".repeat(400_000));
    File::create(scratch.path("d/huge")).unwrap().set_len(1 << 32).unwrap();
    for (name, cause) in [
        ("d", "a folder"),
        ("d/little", "UTF-16"),
        ("d/big", "UTF-16"),
        ("d/lines", "too large"),
        ("d/huge", "too large"),
        ("d/big/inside", "cannot read"),
        ("/dev/null", "not a regular file"),
    ] {
        scratch.run_words(&["retro-edit", name]).is_refused(cause);
    }
}

#[test]
fn a_failed_write_keeps_the_file_and_the_buffer() {
    let (scratch, text) = (Scratch::new(), "line\n".repeat(2000));
    scratch.write("f", &text);
    scratch.write("script", "1s/line/new/\nwq\nw nowhere/f\nq\n1p\n1w small\nQ\n");
    let ran = shell(&scratch, &format!("ulimit -f 2; {PIPED}"), &editor());
    assert_eq!((ran.status, &*ran.out), (1, "10000\n?\n?\n?\nnew\n4\n"));
    assert!(ran.err.contains("f: cannot write: File too large"), "{ran:?}");
    assert!(ran.err.contains("nowhere/f: cannot write: No such file"), "{ran:?}");
    assert!(scratch.read("f") == text.as_bytes());
    assert_eq!(scratch.list(""), ["f", "script", "small"]);
}

#[test]
fn a_write_respects_links_and_permissions() {
    let scratch = Scratch::new();
    scratch.write("f", "a\nb\n");
    symlink("f", scratch.path("link")).unwrap();
    fs::set_permissions(scratch.path("f"), Permissions::from_mode(0o444)).unwrap();
    // The superuser may write even this file.
    let may_write = File::options().write(true).open(scratch.path("f")).is_ok();
    let ran = scratch.run_with_input(&["retro-edit", "-s", "link"], "1d\nw\nQ\n");
    let (status, after) = if may_write { (0, "b\n") } else { (1, "a\nb\n") };
    assert_eq!((ran.status, &*scratch.read("f")), (status, after.as_bytes()));
    assert_eq!(fs::metadata(scratch.path("f")).unwrap().permissions().mode() & 0o777, 0o444);
}

#[test]
fn the_plain_file_device_serves_where_ours_is_missing() {
    let scratch = Scratch::new();
    scratch.write("edit.retro", Tool::Edit.script(&embedded::TREE).unwrap().text());
    scratch.edit("edit.retro", "#2001 io:scan-for", "#2999 io:scan-for");
    scratch.write("f", "a\r\nb");
    let ran = scratch.run_with_input(&["retro", "edit.retro", "f"], "1t0\nw no/f\nwq\n");
    assert_eq!((&*ran.out, &*scratch.read("f")), ("4\n?\n7\n", &b"a\r\na\r\nb"[..]));
    assert_eq!(ran.err, "no/f: cannot write: the file does not open\n");
}

#[test]
fn a_terminal_is_answered_at_once_and_ctrl_c_loses_nothing() {
    let scratch = Scratch::new();
    scratch.write("f", "one\n");
    // This terminal controls no process, so the test sends the signal of Ctrl-C itself.
    let (line, folder) = ("cd \"$1\"; printf $$ > pid; exec \"$0\" f", scratch.path(""));
    let words = ["/bin/sh", "-c", line, &editor(), folder.to_str().unwrap()];
    let mut editor = OnTerminal::start(&words);
    editor.keys("", "4\r\n").keys("a\rtwo\r.\rn\r", "2\ttwo\r\n");
    let pid = String::from_utf8(scratch.read("pid")).unwrap().parse().unwrap();
    kill(Pid::from_raw(pid), Signal::SIGINT).unwrap();
    editor.keys("1n\r", "1\tone\r\n");
    editor.keys("\x04", "?\r\nthe buffer has changes").keys("wq\r", "8\r\n").ends();
    assert_eq!(scratch.read("f"), b"one\ntwo\n");
}

#[test]
fn help_is_a_word_too() {
    let summary = edit(POEM, "h\n").0.succeeds();
    assert!(summary.contains("A,Bs/old/new/"), "{summary}");
    assert_eq!(edit(POEM, "help\n").0.succeeds(), summary);
    for command in ["quit\n", "helpme\n", "exit\n"] {
        assert!(edit(POEM, command).0.err.ends_with(": h lists the commands\n"), "{command}");
    }
}

#[test]
fn a_backslash_before_a_letter_stays() {
    assert_eq!(edit("'hi s:format\n", "s/hi/hi\\n/\nw\n").1, b"'hi\\n s:format\n");
}
