//! What each command says of itself.

use insta_cmd::assert_cmd_snapshot;
use retro_selfhost::commands;

use crate::scratch::Scratch;

#[test]
fn every_command_and_task_has_its_help() {
    let scratch = Scratch::new();
    for command in commands::options() {
        let name = command.get_name();
        assert_cmd_snapshot!(name, scratch.command(&format!("{name} --help")));
        for task in command.get_subcommands().filter(|task| !task.is_hide_set()) {
            let task = task.get_name();
            let line = format!("{name} {task} --help");
            assert_cmd_snapshot!(format!("{name}-{task}"), scratch.command(&line));
        }
    }
}

#[test]
fn a_launcher_that_is_parted_from_retro_says_so() {
    let scratch = Scratch::new();
    let ran = scratch.shell(r#"cp "$1/retro-unu" . && ./retro-unu file"#);
    ran.is_refused("retro-unu is a part of `retro`, so install both in one folder");
}
