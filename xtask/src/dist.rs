//! `cargo xtask dist`: an archive whose bytes depend only on the sources and the toolchain.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::write::GzEncoder;
use retro_analysis::hash::Hash;
use retro_bootstrap::cli::streams;
use retro_bootstrap::cli::{self, Project, Verdict};
use retro_bootstrap::files::tree::Tree;
use retro_bootstrap::records::output;

use crate::{shell, web};

pub const PACKAGE: &str = "retro-selfhost";
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
/// Where the archive is built, and where it appears.
pub const FOLDER: &str = "target/dist";

/// Paths within the archive, and their contents.
type Files = BTreeMap<PathBuf, Vec<u8>>;

pub fn run(root: &Path) -> Result<Verdict> {
    Ok(if make(root)?.is_some() { Verdict::Equal } else { Verdict::Different })
}

/// Gives the path of the archive, unless the sources do not give the golden image.
pub fn make(root: &Path) -> Result<Option<PathBuf>> {
    let Some(image) = cli::release::verified_files(&Project::checkout(root), None)? else {
        return Ok(None);
    };
    let mut files = Files::new();
    files
        .extend(image.into_iter().map(|(name, it)| (format!("share/{PACKAGE}/{name}").into(), it)));
    add_commands(root, &mut files)?;
    add_manuals(root, &mut files)?;
    add_site(root, &mut files)?;
    let name = format!("{PACKAGE}-{VERSION}-{}-{}", env::consts::ARCH, env::consts::OS);
    let (path, bytes) = (format!("{FOLDER}/{name}.tar.gz"), archive(&name, &files)?);
    output::write_file(&root.join(&path), &bytes)?;
    streams::print(format!("{}  {path}\n", Hash::of(&bytes)))?;
    Ok(Some(root.join(path)))
}

/// The names of the commands, each of which has a file in `src/bin/`.
pub fn commands(root: &Path) -> Result<Vec<OsString>> {
    let sources = Tree::Folder(root.into()).files_in("src/bin")?;
    Ok(sources.iter().filter_map(|it| it.file_stem()).map(OsString::from).collect())
}

/// Cargo, building in the archive's folder, with the paths that a program would show in its panic
/// messages taken out: those of its dependencies' sources, and of the sources that they generate.
pub fn cargo(root: &Path, arguments: &str) -> Result<Command> {
    let home = env::var_os("CARGO_HOME").map(PathBuf::from);
    let home = home.or_else(|| Some(env::home_dir()?.join(".cargo"))).context("HOME is not set")?;
    let target = root.join(FOLDER);
    let flags = [(&home, "/cargo"), (&target, "/target")]
        .map(|(path, shown)| format!("--remap-path-prefix={}={shown}", path.display()));
    let mut command = shell::cargo(root, arguments);
    command.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f")).env("CARGO_TARGET_DIR", target);
    Ok(command)
}

fn add_commands(root: &Path, files: &mut Files) -> Result<()> {
    shell::run(&mut cargo(root, "build --quiet --locked --release --bins")?)?;
    for name in commands(root)? {
        let built = root.join(FOLDER).join("release").join(&name);
        files.insert(Path::new("bin").join(name), read(&built)?);
    }
    Ok(())
}

fn add_manuals(root: &Path, files: &mut Files) -> Result<()> {
    let share = tempfile::tempdir()?;
    shell::run(cargo(root, "run --quiet --locked --release --example manuals")?.arg(share.path()))?;
    add_folder(share.path(), "share".as_ref(), files)?;
    let pages = Tree::Folder(root.into()).files_in("docs")?;
    for file in pages.into_iter().chain(["README.md", "CHANGELOG.md", "LICENSE"].map(PathBuf::from))
    {
        files.insert(Path::new("share/doc").join(PACKAGE).join(&file), read(&root.join(file))?);
    }
    Ok(())
}

fn add_site(root: &Path, files: &mut Files) -> Result<()> {
    let site = tempfile::tempdir()?;
    web::build(root, site.path())?;
    add_folder(site.path(), &Path::new("share").join(PACKAGE).join("web"), files)
}

/// Adds all that lies in a folder on disk, below `place` in the archive.
fn add_folder(folder: &Path, place: &Path, files: &mut Files) -> Result<()> {
    for file in Tree::Folder(folder.into()).files_in("")? {
        files.insert(place.join(&file), read(&folder.join(file))?);
    }
    Ok(())
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("{}: cannot read", path.display()))
}

/// The entries are in name order, and have no owner and no time.
fn archive(folder: &str, files: &Files) -> Result<Vec<u8>> {
    let mut tar = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::default()));
    for (path, bytes) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        header.set_mode(if path.starts_with("bin") { 0o755 } else { 0o644 });
        header.set_uid(0);
        header.set_gid(0);
        tar.append_data(&mut header, Path::new(folder).join(path), &bytes[..])?;
    }
    Ok(tar.into_inner()?.finish()?)
}
