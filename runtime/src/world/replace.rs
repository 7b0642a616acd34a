//! Replaces a real file so that it is never half written: the new one appears by rename.

use std::fs::{self, DirEntry, File, Permissions};
use std::io::{self, Write};
use std::iter;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{self, Path, PathBuf};

/// How the name of a file starts until all of it is on the disk.
pub const STAGING: &str = ".partial";
/// How many random letters and digits follow that.
const RANDOM_BYTES: usize = 6;
/// A longer chain of symbolic links is taken for a loop.
const MOST_LINKS: usize = 40;

/// Replaces the file at `path`, or leaves it as it was. A symbolic link is followed, and an
/// existing file keeps its permissions, which must allow writing. Whoever may read an `executable`
/// may also run it. What killed runs have left half written in the same folder is removed.
pub fn replace(path: &Path, bytes: &[u8], executable: bool) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe has no contents to protect, and a rename would destroy it.
        return fs::write(path, bytes);
    }
    if old.is_some() {
        // A rename asks only the folder's permission, and would replace a read-only file.
        File::options().write(true).open(path)?;
    }
    let target = behind_links(path)?;
    let folder = target.parent().unwrap_or(&target);
    remove_abandoned(folder);
    let mut staged = tempfile::Builder::new()
        .prefix(STAGING)
        .rand_bytes(RANDOM_BYTES)
        .make_in(folder, create_locked)?;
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
    sync_folder(folder);
    Ok(())
}

/// Makes a staged file. Its lock tells other runs that it is in use, and ends with this process.
fn create_locked(path: &Path) -> io::Result<File> {
    let file = File::create_new(path)?;
    // Before the lock, another run may take the file for abandoned. This error gets a new name.
    match file.lock().is_ok() && file.metadata()?.nlink() == 0 {
        true => Err(io::ErrorKind::AlreadyExists.into()),
        false => Ok(file),
    }
}

/// Removes the staged files in a folder that no process has locked.
fn remove_abandoned(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten().filter(is_staged) {
        if let Ok(file) = File::open(entry.path())
            && file.try_lock().is_ok()
        {
            fs::remove_file(entry.path()).ok();
        }
    }
}

fn is_staged(entry: &DirEntry) -> bool {
    let is_random =
        |rest: &[u8]| rest.len() == RANDOM_BYTES && rest.iter().all(u8::is_ascii_alphanumeric);
    entry.file_name().as_bytes().strip_prefix(STAGING.as_bytes()).is_some_and(is_random)
        && entry.file_type().is_ok_and(|kind| kind.is_file())
}

/// Waits until a folder's list of names is on the disk, where the file system can do that.
pub fn sync_folder(folder: &Path) {
    File::open(Path::new(".").join(folder)).and_then(|folder| folder.sync_all()).ok();
}

/// The file that a path leads to, which need not exist yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let follow = |path: &PathBuf| fs::read_link(path).ok().map(|to| path.with_file_name(to));
    let mut chain = iter::successors(Some(path::absolute(path)?), follow).take(MOST_LINKS);
    chain.find(|it| !it.is_symlink()).ok_or_else(|| io::Error::other("too many symbolic links"))
}
