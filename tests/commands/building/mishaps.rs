//! Builds that are killed, run out of disk, may not write, or run side by side.

use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use retro_bootstrap::files::tree::Tree;

use crate::scratch::{Scratch, executable, image};

const NOBODY: u32 = 65_534;

/// The files in `out/`, hidden ones aside.
type Results = BTreeMap<PathBuf, Vec<u8>>;

fn results(scratch: &Scratch) -> Results {
    let files = Tree::Folder(scratch.path("")).files_in("out").unwrap();
    files.into_iter().map(|file| (file.clone(), scratch.read(file))).collect()
}

/// A folder with two kernels, of which `old` has been built, and the results of each.
fn two_builds() -> (Scratch, [Results; 2]) {
    let scratch = Scratch::new();
    let [new, old] = [("new", "* 5000"), ("old", "d 1")].map(|(name, code)| {
        scratch.code(name, code);
        assert!(start(&scratch, name).wait().unwrap().success());
        results(&scratch)
    });
    (scratch, [old, new])
}

fn build(kernel: &str) -> String {
    format!("bootstrap --until stage0 --out out --kernel {kernel}")
}

fn start(scratch: &Scratch, kernel: &str) -> Child {
    let mut command = Command::new(executable("retro-image"));
    command.args(build(kernel).split(' ')).current_dir(scratch.path(""));
    command.stdout(Stdio::null()).spawn().unwrap()
}

#[track_caller]
fn cannot_write(scratch: &Scratch, command: &mut Command) {
    let output = command.current_dir(scratch.path("")).output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(2) && message.contains(": cannot write: "), "{output:?}");
}

/// Runs a command that can write no file of more than 8 KiB.
#[track_caller]
fn on_a_full_disk(scratch: &Scratch, name: &str, arguments: &str) {
    let line = format!("ulimit -f 8; exec \"$0\" {arguments}");
    cannot_write(scratch, Command::new("sh").args(["-c", &line]).arg(executable(name)));
}

/// Runs a command as a user whom permissions bind, which they do not root.
#[track_caller]
fn without_permission(scratch: &Scratch, name: &str, arguments: &str) {
    let mut command = Command::new(executable(name));
    if fs::metadata(scratch.path("")).unwrap().uid() == 0 {
        // That user may not be able to reach the build folder. `cp` makes the copy, because a file
        // that this process has open for writing cannot be run while another test forks.
        for name in ["retro", name].into_iter().filter(|name| !scratch.path(name).exists()) {
            let mut copy = Command::new("cp");
            assert!(copy.arg(executable(name)).arg(scratch.path(name)).status().unwrap().success());
            allow(scratch, name, 0o755);
        }
        allow(scratch, "", 0o777);
        command = Command::new(scratch.path(name));
        command.uid(NOBODY).gid(NOBODY);
    }
    cannot_write(scratch, command.args(arguments.split(' ')));
}

fn allow(scratch: &Scratch, path: &str, mode: u32) {
    fs::set_permissions(scratch.path(path), Permissions::from_mode(mode)).unwrap();
}

#[test]
fn a_killed_build_leaves_whole_files_and_no_hashes_beside_a_mixture() {
    let (scratch, whole) = two_builds();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let mut build = start(&scratch, "new");
        while !scratch.path("out/.partial").exists() && build.try_wait().unwrap().is_none() {}
        let moment = Instant::now() + Duration::from_micros(random.u64(..1000));
        while Instant::now() < moment {}
        build.kill().and_then(|()| build.wait()).unwrap();

        let left = results(&scratch);
        assert!(left.iter().all(|(file, bytes)| whole.iter().any(|it| it[file] == *bytes)));
        assert!(whole.contains(&left) || !scratch.path("out/SHA256SUMS").exists());
        assert!(start(&scratch, "old").wait().unwrap().success());
        assert!(results(&scratch) == whole[0] && !scratch.path("out/.partial").exists());
    }
}

#[test]
fn builds_side_by_side_leave_the_results_of_one() {
    let (scratch, whole) = two_builds();
    for _ in 0..10 {
        for mut build in ["new", "old", "new", "old"].map(|kernel| start(&scratch, kernel)) {
            assert!(build.wait().unwrap().success());
        }
        assert!(whole.contains(&results(&scratch)));
    }
}

#[test]
fn a_build_that_cannot_write_leaves_the_last_one() {
    let (scratch, [old, _]) = two_builds();
    on_a_full_disk(&scratch, "retro-image", &build("new"));
    assert!(results(&scratch) == old && !scratch.path("out/.partial").exists());
    for (out, stage) in [(0o555, 0o777), (0o777, 0o555)] {
        allow(&scratch, "out", out);
        allow(&scratch, "out/stage0", stage);
        without_permission(&scratch, "retro-image", &build("new"));
        assert!(results(&scratch) == old);
    }
    allow(&scratch, "out/stage0", 0o755);
}

#[test]
fn an_image_that_cannot_be_replaced_stays_whole() {
    let scratch = Scratch::new();
    scratch.write("image", image());
    scratch.code("more", ":more ;");
    scratch.code("save", ":more ; 'image image:save");
    scratch.code("zeros", "* 5000");
    on_a_full_disk(&scratch, "retro-extend", "image more");
    on_a_full_disk(&scratch, "retro-muri", "-o image zeros");
    on_a_full_disk(&scratch, "retro", "save");
    assert_eq!(scratch.list(""), ["image", "more", "save", "zeros"]);
    allow(&scratch, "image", 0o444);
    without_permission(&scratch, "retro-extend", "image more");
    assert!(scratch.read("image") == image());
}

#[test]
fn an_output_goes_where_its_link_leads() {
    let scratch = Scratch::new();
    scratch.code("one", "d 1");
    for (link, target) in [("link", "target"), ("loop", "loop")] {
        symlink(target, scratch.path(link)).unwrap();
    }
    scratch.run("retro-muri -o link one").succeeds();
    assert!(scratch.path("link").is_symlink() && scratch.read("target") == [1, 0, 0, 0]);
    scratch.run("retro-muri -o loop one").is_refused("loop: cannot write: too many symbolic links");
}
