//! `verify` and `bless`, in a copy of the checkout.

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use retro_analysis::Hash;
use retro_bootstrap::files::tree::Tree;
use retro_bootstrap::records::sums::Sums;
use retro_source::Dialect;
use tempfile::TempDir;

const GOLDEN_FILE: &str = "golden/SHA256SUMS";

fn copy_of_the_sources() -> TempDir {
    let tree = Tree::Folder(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."));
    let copy = TempDir::new().unwrap();
    let plans = Dialect::ALL.iter().map(|dialect| dialect.plan_file().into());
    for file in tree.files_in("retro-src").unwrap().into_iter().chain(plans) {
        let path = copy.path().join(&file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, tree.read(file).unwrap().bytes).unwrap();
    }
    copy
}

#[track_caller]
fn expect(root: &Path, task: &str, status: i32, message: &str) {
    let mut xtask = Command::new(env!("CARGO_BIN_EXE_xtask"));
    let ran = xtask
        .args(task.split(' '))
        .env("CARGO_MANIFEST_DIR", root.join("xtask"))
        .env("CARGO", "false")
        .assert()
        .code(status);
    let output = ran.get_output();
    let text = String::from_utf8_lossy(if status == 2 { &output.stderr } else { &output.stdout });
    assert!(text.contains(message), "{text}");
}

#[test]
fn a_change_fails_verify_until_it_is_blessed() {
    let copy = copy_of_the_sources();
    let root = copy.path();
    expect(root, "verify", 2, "make it with: cargo xtask bless");
    expect(root, "bless", 0, "accepted");
    fs::write(root.join("retro-src/library/zz.retro"), "~~~\n:new ;\n~~~\n").unwrap();
    expect(root, "verify", 1, "the image differs from golden/: 1 word added");
    expect(root, "verify", 1, "new   added   retro-src/library/zz.retro:2");
    expect(root, "bless", 0, "new   added");
    expect(root, "verify", 0, "the image matches golden/");
    let snapshot = root.join("golden/snapshots/library-zz.snap");
    assert!(fs::read_to_string(&snapshot).unwrap().contains("new\n"));
    fs::remove_file(root.join("retro-src/library/zz.retro")).unwrap();
    expect(root, "bless", 0, "golden/snapshots/library-zz.snap");
    assert!(!snapshot.exists());
    assert!(!root.join("stages/stage0").exists());

    fs::write(root.join("golden/ngaImage"), [0; 4]).unwrap();
    expect(root, "verify --until stage0", 1, "golden/ngaImage");
    fs::write(root.join(GOLDEN_FILE), "\n<<<<<<< ours\n").unwrap();
    expect(root, "verify", 2, "golden/SHA256SUMS:2: expected a SHA-256 hash");
}

#[test]
fn only_a_fixed_point_can_be_blessed() {
    let copy = copy_of_the_sources();
    let wrong = "~~~\n#0 #9 #0 host:argument host:save-cells\n~~~\n";
    fs::write(copy.path().join("retro-src/tools/muri.retro"), wrong).unwrap();
    expect(copy.path(), "bless", 1, "the stages disagree");
    assert!(!copy.path().join(GOLDEN_FILE).exists());
}

#[test]
fn a_release_is_verified_first_and_never_overwritten() {
    let copy = copy_of_the_sources();
    let root = copy.path();
    let (folder, source) =
        (root.join("golden/releases/1.0"), root.join("retro-src/library/zz.retro"));
    expect(root, "bless --all", 0, "accepted");
    expect(root, "release ../up", 2, "is not a version");
    expect(root, "release 1.0", 0, "released in golden/releases/1.0/");
    let tree = Tree::Folder(folder.clone());
    let Sums(listed) = Sums::read(&tree, "SHA256SUMS").unwrap();
    let names: Vec<_> = listed.iter().map(|(name, _)| name).collect();
    assert_eq!(names, ["ngaImage", "ngaImage.map", "provenance.json"]);
    for (name, hash) in listed {
        assert_eq!(Hash::of(&tree.read(name).unwrap().bytes), hash);
    }

    fs::write(source, "~~~\n:new ;\n~~~\n").unwrap();
    expect(root, "release 1.0", 2, "never overwritten");
    expect(root, "release 1.1", 1, "the image differs from golden/");
    assert_eq!(fs::read_dir(root.join("golden/releases")).unwrap().count(), 1);
    expect(root, "bootstrap --from-release 1.0", 0, "fixed point");
}

#[test]
fn ci_refuses_a_version_that_would_name_two_images() {
    let (copy, version) = (copy_of_the_sources(), env!("CARGO_PKG_VERSION"));
    let root = copy.path();
    expect(root, "bless --all", 0, "accepted");
    expect(root, &format!("release {version}"), 0, "released");
    // There is no cargo here, so CI fails at its first step once the version has passed.
    expect(root, "ci", 2, "$ cargo fmt");
    fs::write(root.join("retro-src/library/zz.retro"), "~~~\n:new ;\n~~~\n").unwrap();
    expect(root, "ci", 2, &format!("release {version} has the image"));
}

/// The system calls by which a task syncs and renames, or nothing where `strace` is missing.
fn traced(root: &Path, task: &str) -> Option<String> {
    let log = root.join("trace");
    let mut strace = std::process::Command::new("strace");
    strace.args(["-f", "-y", "-e", "trace=fsync,/^rename", "-o"]).arg(&log);
    strace.arg(env!("CARGO_BIN_EXE_xtask")).args(task.split(' '));
    let Ok(output) = strace.env("CARGO_MANIFEST_DIR", root.join("xtask")).output() else {
        assert!(std::env::var_os("CI").is_none(), "CI needs strace");
        return None;
    };
    assert!(output.status.success(), "{output:?}");
    Some(fs::read_to_string(log).unwrap())
}

#[test]
fn all_that_is_renamed_into_place_is_on_the_disk_first() {
    let copy = copy_of_the_sources();
    let root = &copy.path().canonicalize().unwrap();
    expect(root, "bless --all", 0, "accepted");
    for (task, last) in [("bootstrap --until stage0", ""), ("release 1.0", "/ngaImage")] {
        let Some(trace) = traced(root, task) else { return };
        let renames: Vec<_> = trace.match_indices(" rename").map(|(at, _)| at).collect();
        assert!(!renames.is_empty(), "{trace}");
        for at in renames {
            let from = trace[at..].split('"').nth(1).unwrap();
            assert!(trace[..at].contains(&format!("<{from}{last}>")), "{from} in {trace}");
        }
    }
}
