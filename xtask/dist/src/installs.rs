//! `cargo xtask installs`: every way to get the commands gives ones that work outside the checkout.
//!
//! The ways differ in which files reach the compiler, and not in how those are optimised. So only
//! the archive is a release build. The others use the profile of the tests, and share their folder.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, panic, thread};

use anyhow::{Context, Result, ensure};
use clap::Args;
use flate2::read::GzDecoder;
use retro_bootstrap::records::golden::Golden;
use retro_bootstrap::records::sums::SUMS_FILE;
use retro_source::Dialect;
use xtask::shell;

use crate::archive::{self, PACKAGE, VERSION};
use crate::crates::Crates;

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
/// The crate that other programs embed.
const RUNTIME: &str = "retro-runtime";
/// A program that embeds RETRO, and prints 42.
const EMBEDDER: &str = r#"use retro_runtime::{Dialect, Result, Retro};

fn main() -> Result<()> {
    let mut retro = Retro::new(Dialect::RETRO_2019)?;
    retro.define("double", |_, n: i32| Ok(2 * n))?;
    retro.eval::<()>(":answer (n-n) #7 * double ;")?;
    let answer: i32 = retro.call("answer", 3)?;
    println!("{answer}");
    Ok(())
}"#;

#[derive(Args)]
pub struct Options {
    /// Only check the notices, install the packaged crates, and embed RETRO from them
    #[arg(long)]
    quick: bool,
}

struct Installs<'a> {
    root: &'a Path,
    /// An empty folder outside the checkout.
    scratch: &'a Path,
    /// The names of the crates that are published.
    published: Vec<&'a str>,
}

/// Checks the files of the checkout at `root`, committed or not.
pub fn check(root: &Path, options: &Options) -> Result<()> {
    let (scratch, crates) = (tempfile::tempdir()?, Crates::of(root)?);
    let installs = Installs { root, scratch: scratch.path(), published: crates.published() };
    check_notices(root, &crates)?;
    if options.quick {
        return installs.packages();
    }
    let repository = installs.commit()?;
    // A build often waits for one crate, so two at once keep the processors busy.
    thread::scope(|scope| {
        let archive = scope.spawn(|| installs.archive(&repository));
        installs.install("--path", |it| it.arg("--path").arg(root))?;
        let url = format!("file://{}", repository.display());
        installs.install("--git", |it| it.args(["--git", &url, PACKAGE]))?;
        installs.packages()?;
        archive.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
    })
}

/// The archive's notices must name each crate that cargo's own tree shows as linked in.
fn check_notices(root: &Path, crates: &Crates) -> Result<()> {
    let notices = crates.notices(PACKAGE)?;
    let tree = "tree --quiet --locked --edges normal,no-proc-macro --prefix none --no-dedupe";
    for line in shell::output(&mut shell::cargo(root, tree))?.lines() {
        // One of our own is followed by its folder.
        if let [name, version] = line.split(' ').collect::<Vec<_>>()[..] {
            let heading = format!("\n{name} {}: ", version.trim_start_matches('v'));
            ensure!(notices.contains(&heading), "the archive's notices lack {line}");
        }
    }
    Ok(())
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

    fn archive(&self, repository: &Path) -> Result<()> {
        let clone = self.scratch.join("another folder");
        shell::run(self.git("clone --quiet -c core.autocrlf=true").args([repository, &clone]))?;
        let (theirs, ours) = (self.make_archive(&clone)?, self.make_archive(self.root)?);
        let message = "the archive is not the same from a clone whose git converts line ends";
        ensure!(fs::read(&ours)? == fs::read(theirs)?, message);

        let prefix = self.unpack(&ours)?;
        self.check_for_paths(&prefix)?;
        self.check_manuals(&prefix)?;
        self.try_out("the archive", &prefix)
    }

    /// Compiles our own crates afresh. Their dependencies are compiled only once.
    fn make_archive(&self, checkout: &Path) -> Result<PathBuf> {
        let target = self.root.join(archive::FOLDER);
        let mut clean = shell::cargo(checkout, "clean --quiet --release");
        clean.args(self.published.iter().flat_map(|it| ["--package", it]));
        shell::run(clean.env("CARGO_TARGET_DIR", &target))?;
        archive::make(checkout, &target)?.context("the sources do not give the golden image")
    }

    /// The two archives share their dependencies, so a path in those would not make them differ.
    fn check_for_paths(&self, prefix: &Path) -> Result<()> {
        let folders = [self.root.join(archive::FOLDER), archive::cargo_home()?.join("registry")];
        for name in archive::commands(self.root)? {
            let bytes = fs::read(prefix.join("bin").join(&name))?;
            let text = String::from_utf8_lossy(&bytes);
            for folder in folders.iter().map(|it| it.to_string_lossy()) {
                ensure!(!text.contains(&*folder), "{} holds the path {folder}", name.display());
            }
        }
        Ok(())
    }

    fn check_manuals(&self, prefix: &Path) -> Result<()> {
        let mut files = vec![format!("doc/{PACKAGE}/NOTICES")];
        files.extend(["index.html", "nga.mjs"].map(|it| format!("{PACKAGE}/web/{it}")));
        for name in archive::commands(self.root)?.iter().map(|it| it.display()) {
            files.extend([format!("man/man1/{name}.1"), format!("zsh/site-functions/_{name}")]);
        }
        for file in files {
            ensure!(prefix.join("share").join(&file).exists(), "the archive lacks {file}");
        }
        let offered = shell::output(shell::command("bash", prefix, "-c").arg(COMPLETE))?;
        ensure!(offered == "--from-release\n", "bash completes `--fr` as {offered:?}");
        Ok(())
    }

    /// The libraries are not on a registry until they are published, so a patch points to them.
    fn packages(&self) -> Result<()> {
        let package =
            "package --quiet --locked --allow-dirty --workspace --exclude retro-dist --no-verify";
        shell::run(&mut self.cargo(self.root, package))?;
        let unpack =
            |name| self.unpack(&self.target().join(format!("package/{name}-{VERSION}.crate")));
        let libraries: Vec<_> =
            self.published.iter().copied().filter(|&it| it != PACKAGE).collect();
        let mut patch = String::from("[patch.crates-io]\n");
        for &name in &libraries {
            patch += &format!("{name}.path = {:?}\n", unpack(name)?);
        }
        let folder = unpack(PACKAGE)?;
        fs::create_dir(folder.join(".cargo"))?;
        fs::write(folder.join(".cargo/config.toml"), &patch)?;
        shell::run(self.cargo(&folder, "update --quiet").args(libraries))?;
        self.install("the packages", |it| it.arg("--path").arg(&folder))?;
        self.embed(&patch)
    }

    /// Runs a crate of one file that depends on the runtime, with cargo's own profile.
    fn embed(&self, patch: &str) -> Result<()> {
        let folder = self.scratch.join("embedder");
        let manifest = format!(
            "[package]\nname = 'embedder'\nedition = '2024'\n\
             [dependencies]\n{RUNTIME} = '{VERSION}'\n\
             [profile.dev]\ndebug = false\n{patch}"
        );
        fs::create_dir_all(folder.join("src"))?;
        fs::write(folder.join("Cargo.toml"), manifest)?;
        fs::write(folder.join("src/main.rs"), EMBEDDER)?;
        fs::copy(self.root.join("Cargo.lock"), folder.join("Cargo.lock"))?;
        let printed = shell::output(&mut self.cargo(&folder, "run --quiet"))?;
        ensure!(printed == "42\n", "a program that embeds RETRO prints {printed:?}");
        println!("the packages: a crate outside the checkout embeds RETRO");
        Ok(())
    }

    /// Gives the one folder that the archive holds.
    fn unpack(&self, archive: &Path) -> Result<PathBuf> {
        let into = tempfile::tempdir_in(self.scratch)?.keep();
        let file = File::open(archive).with_context(|| archive.display().to_string())?;
        tar::Archive::new(GzDecoder::new(file)).unpack(&into)?;
        Ok(fs::read_dir(into)?.next().context("an archive is empty")??.path())
    }

    /// The folder in which the checkout is built.
    fn target(&self) -> PathBuf {
        self.root.join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
    }

    /// Cargo, finding the dependencies that the checkout has compiled.
    fn cargo(&self, folder: &Path, arguments: &str) -> Command {
        let mut cargo = shell::cargo(folder, arguments);
        cargo.env("CARGO_TARGET_DIR", self.target()).env("CARGO_INCREMENTAL", "0");
        cargo
    }

    fn install(&self, way: &str, source: impl Fn(&mut Command) -> &mut Command) -> Result<()> {
        let prefix = tempfile::tempdir_in(self.scratch)?;
        let mut install = self.cargo(self.root, "install --quiet --locked --debug --root");
        shell::run(source(install.arg(prefix.path())))?;
        self.try_out(way, prefix.path())
    }

    /// Uses the commands below `prefix` in an empty folder.
    fn try_out(&self, way: &str, prefix: &Path) -> Result<()> {
        let (empty, bin) = (tempfile::tempdir_in(self.scratch)?, prefix.join("bin"));
        let run = |name: &Path, arguments: &str| {
            shell::output(&mut shell::command(bin.join(name), empty.path(), arguments))
        };
        for name in archive::commands(self.root)? {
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
