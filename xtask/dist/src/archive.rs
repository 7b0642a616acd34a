//! `cargo xtask dist`: an archive whose bytes depend only on the sources and the toolchain.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::write::GzEncoder;
use retro_analysis::Hash;
use retro_bootstrap::cli::streams;
use retro_bootstrap::cli::{self, Project, Verdict};
use retro_bootstrap::files::tree::Tree;
use retro_bootstrap::records::output;
use xtask::{shell, web};

use crate::crates::Crates;

pub const PACKAGE: &str = "retro-selfhost";
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
/// Where the archive is built, and where it appears.
pub const FOLDER: &str = "target/dist";

/// Paths within the archive, and their contents.
type Files = BTreeMap<PathBuf, Vec<u8>>;

pub fn run(root: &Path) -> Result<Verdict> {
    Ok(if make(root, &root.join(FOLDER))?.is_some() { Verdict::Equal } else { Verdict::Different })
}

/// Gives the path of the archive, unless the sources do not give the golden image. Cargo builds in
/// the folder `target`.
pub fn make(root: &Path, target: &Path) -> Result<Option<PathBuf>> {
    let Some(image) = cli::release::verified_files(&Project::checkout(root), None)? else {
        return Ok(None);
    };
    let mut files = Files::new();
    files
        .extend(image.into_iter().map(|(name, it)| (format!("share/{PACKAGE}/{name}").into(), it)));
    add_commands(root, target, &mut files)?;
    add_documents(root, &mut files)?;
    add_notices(root, &mut files)?;
    add_site(root, &mut files)?;
    let name = format!("{PACKAGE}-{VERSION}-{}-{}", env::consts::ARCH, env::consts::OS);
    let (path, bytes) = (format!("{FOLDER}/{name}.tar.gz"), archive(&name, &files)?);
    fs::create_dir_all(root.join(FOLDER)).with_context(|| format!("{FOLDER}: cannot create"))?;
    output::write_file(&root.join(&path), &bytes)?;
    streams::print(format!("{}  {path}\n", Hash::of(&bytes)))?;
    Ok(Some(root.join(path)))
}

/// The names of the commands, each of which has a file in `src/bin/`.
pub fn commands(root: &Path) -> Result<Vec<OsString>> {
    let sources = Tree::Folder(root.into()).files_in("src/bin")?;
    Ok(sources.iter().filter_map(|it| it.file_stem()).map(OsString::from).collect())
}

/// Cargo's own folder, which holds the sources of the dependencies.
pub fn cargo_home() -> Result<PathBuf> {
    let home = env::var_os("CARGO_HOME").map(PathBuf::from);
    home.or_else(|| Some(env::home_dir()?.join(".cargo"))).context("HOME is not set")
}

/// Builds the commands and the writer of their manuals. The paths that a panic's message would show
/// are taken out: those of the dependencies' sources, and of the sources that they generate.
fn build(root: &Path, target: &Path) -> Result<()> {
    let flags = [(&*cargo_home()?, "/cargo"), (target, "/target")]
        .map(|(path, shown)| format!("--remap-path-prefix={}={shown}", path.display()));
    let mut cargo = shell::cargo(root, "build --quiet --locked --release --bins --example manuals");
    cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f")).env("CARGO_TARGET_DIR", target);
    shell::run(&mut cargo)
}

/// Adds each command, with its man pages and completions.
fn add_commands(root: &Path, target: &Path, files: &mut Files) -> Result<()> {
    build(root, target)?;
    let (built, share) = (target.join("release"), tempfile::tempdir()?);
    for name in commands(root)? {
        files.insert(Path::new("bin").join(&name), read(&built.join(&name))?);
    }
    shell::run(&mut shell::command(built.join("examples/manuals"), share.path(), "."))?;
    add_folder(share.path(), "share".as_ref(), files)
}

fn document(name: impl AsRef<Path>) -> PathBuf {
    Path::new("share/doc").join(PACKAGE).join(name)
}

fn add_documents(root: &Path, files: &mut Files) -> Result<()> {
    let pages = Tree::Folder(root.into()).files_in("docs")?;
    for file in pages.into_iter().chain(["README.md", "CHANGELOG.md", "LICENSE"].map(PathBuf::from))
    {
        files.insert(document(&file), read(&root.join(file))?);
    }
    Ok(())
}

/// Adds the notices of the crates, and those of Rust's own library where the compiler has them.
fn add_notices(root: &Path, files: &mut Files) -> Result<()> {
    files.insert(document("NOTICES"), Crates::of(root)?.notices(PACKAGE)?.into());
    let compiler = shell::output(&mut shell::command("rustc", root, "--print sysroot"))?;
    match read(&Path::new(compiler.trim_end()).join("share/doc/rust/COPYRIGHT-library.html")) {
        Ok(notices) => _ = files.insert(document("NOTICES-rust.html"), notices),
        Err(error) => {
            streams::report(format!("warning: the archive lacks Rust's notices: {error}"))
        }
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
