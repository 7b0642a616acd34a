//! Replaces a real file so that it is never half written: the new one appears by rename.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::iter;
use std::os::unix::fs::PermissionsExt;
use std::path::{self, Path, PathBuf};

/// How the name of a file starts until all of it is on the disk.
pub const STAGING: &str = ".partial";
/// A longer chain of symbolic links is taken for a loop.
const MOST_LINKS: usize = 40;

/// Replaces the file at `path`, or leaves it as it was. A symbolic link is followed, and an
/// existing file keeps its permissions, which must allow writing. Whoever may read an `executable`
/// may also run it.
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
    sync_folder(folder);
    Ok(())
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
