//! Writes each command's man page and shell completions below a folder, laid out as `share/` is.
//!
//! `cargo xtask dist` runs this. It is an example target, so that no command carries its libraries.

mod sections;

use std::path::Path;
use std::{env, fs};

use anyhow::{Context, Result};
use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};
use retro_selfhost::commands;

/// clap_complete would offer hidden tasks too.
fn without_hidden(command: &Command) -> Command {
    Command::new(&*command.get_name().to_owned().leak())
        .version(env!("CARGO_PKG_VERSION"))
        .args(command.get_arguments())
        .groups(command.get_groups())
        .subcommands(command.get_subcommands().filter(|task| !task.is_hide_set()))
}

fn write(share: &Path, command: Command) -> Result<()> {
    let name = command.get_name().to_owned();
    for (shell, file) in [
        (Shell::Bash, format!("bash-completion/completions/{name}")),
        (Shell::Fish, format!("fish/vendor_completions.d/{name}.fish")),
        (Shell::Zsh, format!("zsh/site-functions/_{name}")),
    ] {
        let (path, mut script) = (share.join(file), Vec::new());
        clap_complete::generate(shell, &mut without_hidden(&command), &name, &mut script);
        fs::create_dir_all(path.with_file_name(""))?;
        // clap_complete 4.6 spells a hyphen in the name in two ways, so that bash finds no task.
        let [wrong, right] = ["__subcmd__", "__"].map(|hyphen| name.replace('-', hyphen));
        fs::write(path, String::from_utf8(script)?.replace(&wrong, &right))?;
    }
    let pages = share.join("man/man1");
    fs::create_dir_all(&pages)?;
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let tasks = command.get_subcommands().filter(|task| !task.is_hide_set());
    for described in tasks.chain([&command]) {
        let man = Man::new(described.clone());
        fs::write(pages.join(man.get_filename()), page(&name, &man)?)?;
    }
    Ok(())
}

/// The man page of the command `name`, or of one of its tasks.
fn page(name: &str, man: &Man) -> Result<String> {
    let mut page = Vec::new();
    man.render(&mut page)?;
    let mut more = Roff::new();
    for (title, rows) in sections::of(name) {
        more.control("SH", [title]);
        for (term, meaning) in rows {
            more.control("TP", []).text([bold(term)]).text([roman(meaning)]);
        }
    }
    let page = String::from_utf8(page)?;
    let (body, version) = page.split_at(page.find(".SH VERSION").unwrap_or(page.len()));
    Ok([body, &more.to_roff(), version].concat())
}

fn main() -> Result<()> {
    let share = env::args_os().nth(1).context("usage: manuals FOLDER")?;
    commands::options().into_iter().try_for_each(|command| write(share.as_ref(), command))
}

#[test]
fn every_page_has_exit_statuses_and_the_interactive_tools_have_their_commands() {
    let share = tempfile::tempdir().unwrap();
    commands::options().into_iter().for_each(|command| write(share.path(), command).unwrap());
    let pages = share.path().join("man/man1");
    let page = |name: &str| fs::read_to_string(pages.join(name)).unwrap();
    for file in fs::read_dir(&pages).unwrap() {
        let name = file.unwrap().file_name().into_string().unwrap();
        assert!(page(&name).contains(".SH \"EXIT STATUS\"\n.TP\n\\fB0"), "{name}");
    }
    for (name, terms) in [
        ("retro-edit.1", ["A,Bs/old/new/", "/text/, ?text?"]),
        ("retro-debug.1", ["break FILE:LINE", "continue"]),
        ("retro-image-verify.1", ["1", "2"]),
    ] {
        assert!(terms.iter().all(|term| page(name).contains(&format!("\\fB{term}\\fR"))), "{name}");
    }
}

#[test]
fn every_command_has_a_man_page_and_completions() {
    let share = tempfile::tempdir().unwrap();
    commands::options().into_iter().for_each(|command| write(share.path(), command).unwrap());
    for source in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/bin")).unwrap() {
        let name = source.unwrap().file_name().into_string().unwrap().replace(".rs", "");
        for file in [format!("man/man1/{name}.1"), format!("bash-completion/completions/{name}")] {
            assert!(share.path().join(&file).exists(), "{file} is missing");
        }
    }
}
