//! Writes results so that nothing is ever half written: files appear by rename.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use anyhow::{Context, Result};

/// Where a set of files waits until all of it is on disk.
const STAGING: &str = ".partial";

/// Replaces the file at `path`, or leaves it as it was. A symbolic link is followed, and an
/// existing file keeps its permissions.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, bytes, false).with_context(|| format!("{}: cannot write", path.display()))
}

/// As [`write_file`], and whoever may read the file may also run it.
pub fn write_executable(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, bytes, true).with_context(|| format!("{}: cannot write", path.display()))
}

fn replace(path: &Path, bytes: &[u8], executable: bool) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe has no contents to protect, and a rename would destroy it.
        return fs::write(path, bytes);
    }
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().unwrap_or(&target);
    let mut staged =
        tempfile::Builder::new().prefix(STAGING).make_in(folder, |path| File::create_new(path))?;
    staged.as_file_mut().write_all(bytes)?;
    if let Some(old) = old {
        staged.as_file().set_permissions(old.permissions())?;
    }
    if executable {
        let mode = staged.as_file().metadata()?.permissions().mode();
        staged.as_file().set_permissions(Permissions::from_mode(mode | (mode & 0o444) >> 2))?;
    }
    staged.as_file().sync_all()?;
    staged.persist(&target)?;
    Ok(())
}

/// Replaces one run's files in `folder` with another's. A file without contents is one that this
/// run did not make, so an older copy of it is removed. Other files in the folder are left alone.
///
/// The last file vouches for the rest: it goes first and comes back last, so it is never there
/// beside a mixture of two runs.
pub fn write_set(folder: &Path, files: &[(String, Option<Vec<u8>>)]) -> Result<()> {
    let write = || {
        fs::create_dir_all(folder)?;
        // Runs that share a folder take turns, where the file system can lock one.
        let _turn = File::open(folder).and_then(|folder| folder.lock().map(|()| folder));
        let staging = folder.join(STAGING);
        allow_missing(fs::remove_dir_all(&staging))?;
        fs::create_dir(&staging)?;
        let swapped = swap_in(folder, &staging, files);
        swapped.and(fs::remove_dir_all(&staging))
    };
    write().with_context(|| format!("{}: cannot write", folder.display()))
}

fn swap_in(folder: &Path, staging: &Path, files: &[(String, Option<Vec<u8>>)]) -> io::Result<()> {
    let staged = |index: usize| staging.join(index.to_string());
    for (index, (name, bytes)) in files.iter().enumerate() {
        if let Some(bytes) = bytes {
            fs::write(staged(index), bytes)?;
            fs::create_dir_all(folder.join(name).parent().unwrap_or(folder))?;
        }
    }
    if let Some((voucher, _)) = files.last() {
        allow_missing(fs::remove_file(folder.join(voucher)))?;
    }
    for (index, (name, bytes)) in files.iter().enumerate() {
        let path = folder.join(name);
        if bytes.is_some() {
            fs::rename(staged(index), path)?;
        } else {
            allow_missing(fs::remove_file(&path))?;
            if let Some(parent) = path.parent().filter(|parent| *parent != folder) {
                // This fails, rightly, while the folder still holds something.
                fs::remove_dir(parent).ok();
            }
        }
    }
    Ok(())
}

fn allow_missing(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        other => other,
    }
}

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        other => other.context("cannot write to standard output"),
    }
}

/// Writes a line to standard error. If that fails there is nowhere left to say so.
pub fn report(message: impl std::fmt::Display) {
    writeln!(io::stderr(), "{message:#}").ok();
}
