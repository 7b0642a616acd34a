//! `cargo xtask installs`: every way to get the commands gives ones that work outside the checkout.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::Args;
use flate2::read::GzDecoder;
use retro_bootstrap::records::golden::Golden;
use retro_bootstrap::records::sums::SUMS_FILE;
use retro_source::Dialect;

use crate::dist::{self, PACKAGE, VERSION};
use crate::shell;

/// The published crates that the package depends on.
const LIBRARIES: [&str; 3] = ["nga-engine", "nga-host", "retro-bootstrap"];
/// A program for each dialect that prints 42, and that no other dialect can run.
const PROGRAMS: [(&str, &str); 3] = [
    ("2019", "~~~\n#6 'Six var<n> @Six #7 * n:put\n~~~\n"),
    ("2026", "~~~\n#6 #7 n:mul n:put\n~~~\n"),
    ("9.2", ": answer 6 7 * . ; answer\n"),
];
/// Asks the archive's completions what `retro-image bootstrap --fr` can become.
const COMPLETE: &str = "source share/bash-completion/completions/retro-image
    COMP_WORDS=(retro-image bootstrap --fr) COMP_CWORD=2
    _retro__image retro-image --fr bootstrap; echo $COMPREPLY";

#[derive(Args)]
pub struct Options {
    /// Let the installs reuse the archive's dependencies, and leave it to the install from the
    /// packages to show that they compile
    #[arg(long)]
    quick: bool,
}

struct Installs<'a> {
    root: &'a Path,
    /// An empty folder outside the checkout.
    scratch: &'a Path,
    is_quick: bool,
}

/// Checks the files of the checkout at `root`, committed or not.
pub fn check(root: &Path, options: &Options) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let installs = Installs { root, scratch: scratch.path(), is_quick: options.quick };
    let repository = installs.commit()?;
    installs.archive(&repository)?;
    installs.install("--path", |it| it.arg("--path").arg(root))?;
    let url = format!("file://{}", repository.display());
    installs.install("--git", |it| it.args(["--git", &url, PACKAGE]))?;
    let unpacked = installs.unpacked_packages()?;
    installs.install("the packages", |it| it.arg("--path").arg(&unpacked))
}

impl Installs<'_> {
    fn git(&self, arguments: &str) -> Command {
        let mut git = shell::command("git", self.scratch, arguments);
        git.env("GIT_CONFIG_GLOBAL", "/dev/null");
        git
    }

    /// Commits the work tree to a repository of its own.
    fn commit(&self) -> Result<PathBuf> {
        shell::run(&mut self.git("init --quiet --bare --initial-branch=main repository"))?;
        let repository = self.scratch.join("repository");
        for step in ["add --all", "-c user.name=xtask -c user.email=xtask commit --quiet -m all"] {
            shell::run(self.git(step).env("GIT_DIR", &repository).env("GIT_WORK_TREE", self.root))?;
        }
        Ok(repository)
    }

    /// The archive must be the same from a clone elsewhere, whose git converts line ends.
    fn archive(&self, repository: &Path) -> Result<()> {
        let clone = self.scratch.join("another folder");
        shell::run(self.git("clone --quiet -c core.autocrlf=true").args([repository, &clone]))?;
        let make = |root| dist::make(root)?.context("the sources do not give the golden image");
        let ours = make(self.root)?;
        ensure!(fs::read(&ours)? == fs::read(make(&clone)?)?, "the archive depends on its folder");

        let prefix = self.unpack(&ours)?;
        for name in dist::commands(self.root)? {
            let name = name.display();
            for file in [format!("man/man1/{name}.1"), format!("zsh/site-functions/_{name}")] {
                ensure!(prefix.join("share").join(&file).exists(), "the archive lacks {file}");
            }
        }
        for file in ["index.html", "nga.mjs"].map(|it| format!("share/{PACKAGE}/web/{it}")) {
            ensure!(prefix.join(&file).exists(), "the archive lacks {file}");
        }
        let offered = shell::output(shell::command("bash", &prefix, "-c").arg(COMPLETE))?;
        ensure!(offered == "--from-release\n", "bash completes `--fr` as {offered:?}");
        self.try_out("the archive", &prefix)
    }

    /// The libraries are not on a registry until they are published, so a patch points to them.
    fn unpacked_packages(&self) -> Result<PathBuf> {
        let package = "package --quiet --locked --allow-dirty --workspace";
        shell::run(shell::cargo(self.root, package).args(self.is_quick.then_some("--no-verify")))?;
        let unpack =
            |name| self.unpack(&self.root.join(format!("target/package/{name}-{VERSION}.crate")));
        let mut patch = String::from("[patch.crates-io]\n");
        for name in LIBRARIES {
            patch += &format!("{name}.path = {:?}\n", unpack(name)?);
        }
        let folder = unpack(PACKAGE)?;
        fs::create_dir(folder.join(".cargo"))?;
        fs::write(folder.join(".cargo/config.toml"), patch)?;
        shell::run(shell::cargo(&folder, "update --quiet").args(LIBRARIES))?;
        Ok(folder)
    }

    /// Gives the one folder that the archive holds.
    fn unpack(&self, archive: &Path) -> Result<PathBuf> {
        let into = tempfile::tempdir_in(self.scratch)?.keep();
        let file = File::open(archive).with_context(|| archive.display().to_string())?;
        tar::Archive::new(GzDecoder::new(file)).unpack(&into)?;
        Ok(fs::read_dir(into)?.next().context("an archive is empty")??.path())
    }

    fn install(&self, way: &str, source: impl Fn(&mut Command) -> &mut Command) -> Result<()> {
        let prefix = tempfile::tempdir_in(self.scratch)?;
        let line = "install --quiet --locked --root";
        let mut install = match self.is_quick {
            true => dist::cargo(self.root, line)?,
            false => shell::cargo(self.root, line),
        };
        shell::run(source(install.arg(prefix.path())))?;
        self.try_out(way, prefix.path())
    }

    /// Uses the commands below `prefix` in an empty folder.
    fn try_out(&self, way: &str, prefix: &Path) -> Result<()> {
        let (empty, bin) = (tempfile::tempdir_in(self.scratch)?, prefix.join("bin"));
        let run = |name: &Path, arguments: &str| {
            shell::output(&mut shell::command(bin.join(name), empty.path(), arguments))
        };
        for name in dist::commands(self.root)? {
            let version = format!("{} {VERSION}\n", name.display());
            ensure!(run(name.as_ref(), "--version")? == version, "{way}: expected {version}");
        }
        run("retro-image".as_ref(), "bootstrap --all")?;
        for dialect in Dialect::ALL {
            let built = fs::read(empty.path().join(dialect.stages_folder()).join(SUMS_FILE))?;
            let golden = fs::read(self.root.join(Golden::folder(dialect)).join(SUMS_FILE))?;
            ensure!(built == golden, "{way}: the image of {dialect} is not golden");
            let program = PROGRAMS.iter().find(|(name, _)| *name == dialect.name);
            fs::write(empty.path().join("program"), program.context("no program to try")?.1)?;
            let printed = run("retro".as_ref(), &format!("--dialect {dialect} program"))?;
            ensure!(printed.trim() == "42", "{way}: a program in {dialect} prints {printed:?}");
        }
        println!("{way}: every command is there, and each dialect is golden and runs a program");
        Ok(())
    }
}
