//! The `console` blocks of the manual, run as a reader would type them.
//!
//! A line that starts with `$ ` is a command, and a here-document belongs to it. The lines up to
//! the next command must appear in its output in that order, with `...` standing for any text. A
//! command must succeed, unless it ends in a comment such as `# exits with 1`.

use std::process::{Command, Stdio};
use std::thread;

use retro_bootstrap::files::tree::Tree;

use crate::scratch::{Scratch, executable};

/// In the checkout `cargo xtask` is what `retro-image` is anywhere.
const PRELUDE: &str = "exec 2>&1; cargo() { shift; retro-image \"$@\"; }";
/// Printed after each command, with its status.
const MARK: &str = "\n==== status ";

#[derive(Default)]
struct Step {
    command: String,
    expected: Vec<String>,
}

fn steps(page: &str) -> Vec<Step> {
    let mut steps = Vec::<Step>::new();
    for block in page.split("```console\n").skip(1) {
        let mut lines = block.lines().take_while(|&line| line != "```");
        while let Some(line) = lines.next() {
            let Some(command) = line.strip_prefix("$ ") else {
                steps.last_mut().expect("a block starts with a command").expected.push(line.into());
                continue;
            };
            let mut command = command.to_owned();
            while command.ends_with('\\') {
                command = format!("{command}\n{}", lines.next().unwrap());
            }
            if let Some((_, rest)) = command.split_once("<<") {
                let end = rest.split_whitespace().next().unwrap().replace(['\'', '"'], "");
                let body: Vec<_> = lines.by_ref().take_while(|&line| line != end).collect();
                command = format!("{command}\n{}\n{end}", body.join("\n"));
            }
            steps.push(Step { command, ..Step::default() });
        }
    }
    steps
}

fn check(step: &Step, printed: &str, status: &str) {
    let Step { command, expected } = step;
    let first_line = command.lines().next().unwrap();
    let wanted = first_line.rsplit_once("# exits with ").map_or("0", |(_, status)| status);
    assert_eq!(status, wanted, "`{command}` printed:\n{printed}");
    let mut rest = printed;
    for piece in expected.iter().flat_map(|line| line.split("...")).map(str::trim) {
        let found = rest.split_once(piece);
        rest = found.unwrap_or_else(|| panic!("`{command}` lacks {piece:?} in:\n{printed}")).1;
    }
}

/// Runs a page's commands in one shell, in an empty folder.
fn follow(steps: &[Step]) {
    let marked = steps.iter().map(|step| format!("{}\nprintf '{MARK}%s\n' $?\n", step.command));
    let script = format!("{PRELUDE}; PATH=$1:$PATH\n{}", marked.collect::<String>());
    let scratch = Scratch::new();
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, "sh"]).arg(executable("retro").parent().unwrap());
    let output = shell.current_dir(scratch.path("")).stdin(Stdio::null()).output().unwrap();
    let text = String::from_utf8_lossy(&output.stdout);
    let mut rest = &*text;
    for step in steps {
        let (printed, after) = rest.split_once(MARK).unwrap_or_else(|| panic!("stopped: {rest}"));
        let (status, after) = after.split_once('\n').unwrap();
        check(step, printed, status);
        rest = after;
    }
}

/// Each page has a thread with its name, which a failure shows.
#[test]
fn every_command_in_the_manual_does_what_its_page_shows() {
    let checkout = Tree::Folder(env!("CARGO_MANIFEST_DIR").into());
    let pages = checkout.files_in("docs").unwrap().into_iter().chain(["README.md".into()]);
    let mut followed = 0;
    thread::scope(|scope| {
        for page in pages.map(|path| checkout.read(path).unwrap()) {
            let steps = steps(&String::from_utf8_lossy(&page.bytes));
            followed += steps.len();
            let named = thread::Builder::new().name(page.name);
            named.spawn_scoped(scope, move || follow(&steps)).unwrap();
        }
    });
    assert!(followed > 0);
}
