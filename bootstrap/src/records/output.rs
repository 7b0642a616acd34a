//! Writes results so that nothing is ever half written: files appear by rename.

use std::collections::BTreeSet;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::iter;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Once};

use anyhow::{Context, Result, bail};
use retro_runtime::internal::{STAGING, replace, sync_folder};
use retro_source::diagnostic::file_name;
use signal_hook::consts::SIGXFSZ;

/// Replaces the file at `path`, or leaves it as it was. A symbolic link is followed, and an
/// existing file keeps its permissions, which must allow writing.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    survive_size_limit();
    replace(path, bytes, false).with_context(|| format!("{}: cannot write", path.display()))
}

/// As [`write_file`], and whoever may read the file may also run it.
pub fn write_executable(path: &Path, bytes: &[u8]) -> Result<()> {
    survive_size_limit();
    replace(path, bytes, true).with_context(|| format!("{}: cannot write", path.display()))
}

/// Refuses an `output` that is one of the `inputs`, under whatever name or link. A device, such as
/// a terminal, may be both.
pub fn refuse_to_overwrite(
    output: &Path,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    let identity = |path: &Path| {
        let metadata = fs::metadata(path).ok().filter(Metadata::is_file)?;
        Some((metadata.dev(), metadata.ino()))
    };
    let Some(target) = identity(output) else { return Ok(()) };
    match inputs.into_iter().find(|input| identity(input.as_ref()) == Some(target)) {
        Some(input) => bail!(
            "{}: the output would overwrite the input {}; give it another name",
            file_name(output),
            file_name(input.as_ref())
        ),
        None => Ok(()),
    }
}

/// Writes a new file, and waits until it is on the disk. Otherwise a loss of power could undo the
/// writing and keep the rename that follows it.
fn write_to_disk(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::create(path)?;
    file.write_all(bytes)?;
    file.sync_all()
}

/// Makes a write past `ulimit -f` fail as on a full disk, rather than end the process.
pub fn survive_size_limit() {
    static CATCH: Once = Once::new();
    CATCH.call_once(|| _ = signal_hook::flag::register(SIGXFSZ, Arc::default()));
}

/// What becomes of the last file of a set while the others are replaced. It is always written last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LastFile {
    /// It vouches for the others, so it goes first, and never stands beside a mixture of two runs.
    Withdrawn,
    /// It is worth more than the others, so it is never missing.
    Kept,
}

/// Replaces one run's files in `folder` with another's. A file without contents is one that this
/// run did not make, so an older copy of it is removed. Other files in the folder are left alone.
pub fn write_set(folder: &Path, files: &[(String, Option<Vec<u8>>)], last: LastFile) -> Result<()> {
    let write = || {
        fs::create_dir_all(folder)?;
        // Runs that share a folder take turns, where the file system can lock one.
        let _turn = File::open(folder).and_then(|folder| folder.lock().map(|()| folder));
        let staging = folder.join(STAGING);
        allow_missing(fs::remove_dir_all(&staging))?;
        fs::create_dir(&staging)?;
        let swapped = stage(folder, files).and_then(|()| swap_in(folder, files, last));
        swapped.and(fs::remove_dir_all(&staging))
    };
    write().with_context(|| format!("{}: cannot write", folder.display()))
}

/// Makes a folder of files appear whole. It must not be there yet.
pub fn write_folder(path: &Path, files: &[(String, Vec<u8>)]) -> io::Result<()> {
    survive_size_limit();
    let parent = path.with_file_name("");
    fs::create_dir_all(&parent)?;
    // The temporary folder is private, so the one that stays is made inside it.
    let staging = tempfile::Builder::new().prefix(STAGING).tempdir_in(&parent)?;
    let staged = staging.path().join("whole");
    fs::create_dir(&staged)?;
    for (name, bytes) in files {
        let file = staged.join(name);
        fs::create_dir_all(file.with_file_name(""))?;
        write_to_disk(&file, bytes)?;
    }
    sync_folders_of(&staged, files.iter().map(|(name, _)| name));
    // This fails if another run has made the folder in the meantime.
    fs::rename(staged, path)?;
    sync_folder(&parent);
    Ok(())
}

/// Syncs every folder on the way from `root` to each of these files.
fn sync_folders_of<'a>(root: &Path, files: impl Iterator<Item = &'a String>) {
    let folders: BTreeSet<_> = files.flat_map(|name| Path::new(name).ancestors().skip(1)).collect();
    folders.iter().for_each(|folder| sync_folder(&root.join(folder)));
}

fn staged(folder: &Path, index: usize) -> PathBuf {
    folder.join(STAGING).join(index.to_string())
}

/// Does all that a full disk or a lack of permission can stop, before any file is replaced.
fn stage(folder: &Path, files: &[(String, Option<Vec<u8>>)]) -> io::Result<()> {
    survive_size_limit();
    for (index, (name, bytes)) in files.iter().enumerate() {
        let Some(bytes) = bytes else { continue };
        let path = folder.join(name);
        if path.is_dir() {
            return Err(io::Error::other(format!("{name} is a folder")));
        }
        fs::create_dir_all(path.with_file_name(""))?;
        // Only making a file there shows that its folder can be written.
        tempfile::tempfile_in(path.with_file_name(""))?;
        write_to_disk(&staged(folder, index), bytes)?;
    }
    Ok(())
}

fn swap_in(folder: &Path, files: &[(String, Option<Vec<u8>>)], last: LastFile) -> io::Result<()> {
    if let Some((name, _)) = files.last().filter(|_| last == LastFile::Withdrawn) {
        allow_missing(fs::remove_file(folder.join(name)))?;
        sync_folders_of(folder, iter::once(name));
    }
    for (index, (name, bytes)) in files.iter().enumerate() {
        if index + 1 == files.len() {
            // The last file vouches for the others, so it must not reach the disk before them.
            sync_folders_of(folder, files.iter().map(|(name, _)| name));
        }
        let path = folder.join(name);
        if bytes.is_some() {
            fs::rename(staged(folder, index), path)?;
        } else {
            allow_missing(fs::remove_file(&path))?;
            if let Some(parent) = path.parent().filter(|parent| *parent != folder) {
                // This fails, rightly, while the folder still holds something.
                fs::remove_dir(parent).ok();
            }
        }
    }
    sync_folders_of(folder, files.last().map(|(name, _)| name).into_iter());
    Ok(())
}

fn allow_missing(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        other => other,
    }
}
