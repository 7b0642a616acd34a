//! What a session can reach: nothing, a folder in memory, or real files.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::PathBuf;

use retro_runtime::{Dialect, ErrorKind, Folder, Result, Retro};
use tempfile::TempDir;

use crate::{fails, start};

#[test]
fn a_new_session_reaches_nothing() {
    let mut retro = start(Dialect::RETRO_2026);
    for (code, refused) in [
        ("'x 'new file:spew", "files"),
        ("'secret include", "files"),
        ("'new image:save", "files"),
        ("clock:year", "clock"),
        ("#1 unix:sleep", "clock"),
        ("n:random", "random numbers"),
        ("'HOME here unix:getenv", "environment"),
        ("'true unix:system", "processes or signals"),
        ("socket:create", "network"),
        ("ioctl:set-cbreak", "control of the terminal"),
    ] {
        let error = fails(retro.eval(code), ErrorKind::Refused);
        assert_eq!(error.message(), format!("the host program allows no {refused}"));
    }
    assert_eq!(retro.eval::<(i32, i32)>("c:get script:arguments").unwrap(), (-1, 0));
}

#[test]
fn it_gets_the_streams_arguments_clock_and_randomness_that_it_is_given() -> Result<()> {
    let file = tempfile::NamedTempFile::new().unwrap();
    let builder = Retro::builder().input(&b"line\n"[..]).output(file.reopen().unwrap());
    let mut retro = builder.arguments(["one", "two"]).clock().random().build()?;
    retro.eval::<()>("s:get s:put #1 sys:argv s:put")?;
    assert_eq!((&*fs::read_to_string(&file).unwrap(), &*retro.take_output()), ("linetwo", ""));
    let (time, numbers): (i32, Vec<i32>) =
        retro.eval("unix:time { n:random n:random n:random }")?;
    assert!(time > 1_700_000_000 && numbers.iter().any(|&n| n != numbers[0]), "{time} {numbers:?}");
    Ok(())
}

/// Uses files in every way, and prints what it finds.
const FILE_WORK: &str = "
    'abc 'a.txt file:spew
    'a.txt file:A file:open $d over file:write file:close
    'a.txt file:R+ file:open 'a.txt file:R file:open
    over #1 swap file:seek over $X swap file:write
    dup file:size n:put dup file:read c:put dup file:read c:put file:close file:close
    'sub/part.retro include  part n:put
    'missing file:exists? n:put  'sub/../a.txt file:exists? n:put
    [ sp s:put ] unix:for-each-file
    'sub unix:chdir 'x 'b.txt file:spew  'part.retro file:delete  [ sp s:put ] unix:for-each-file
";

#[test]
fn a_folder_in_memory_acts_as_a_real_one() -> Result<()> {
    let (folder, real, part) = (Folder::new(), TempDir::new().unwrap(), "~~~\n:part #7 ;\n~~~\n");
    folder.insert("sub/part.retro", part);
    fs::create_dir(real.path().join("sub")).unwrap();
    fs::write(real.path().join("sub/part.retro"), part).unwrap();
    let working_folder = std::env::current_dir().unwrap();
    for builder in [Retro::builder().folder(&folder), Retro::builder().real_files(real.path())] {
        let mut retro = builder.build()?;
        retro.eval::<()>(FILE_WORK)?;
        assert_eq!(retro.take_output(), "4aX70-1 a.txt sub/ b.txt");
    }
    assert_eq!(folder.names(), ["a.txt", "sub/b.txt"].map(PathBuf::from));
    assert_eq!(folder.get("a.txt"), fs::read(real.path().join("a.txt")).ok());
    assert_eq!(std::env::current_dir().unwrap(), working_folder);
    Ok(())
}

#[test]
fn a_folder_in_memory_cannot_be_left_or_overfilled() -> Result<()> {
    let folder = Folder::new();
    let mut retro = Retro::builder().folder(&folder).build()?;
    assert!(!retro.eval::<bool>("'/bin/sh file:exists? '../../bin/sh file:exists? or")?);
    let far = "'big file:W file:open #2000000000 over file:seek #1 over file:write file:close";
    assert_eq!(
        fails(retro.eval(far), ErrorKind::Trap).message(),
        "cannot write big: no storage space"
    );
    assert_eq!(folder.get("big"), Some(Vec::new()));
    Ok(())
}

#[test]
fn a_read_only_view_changes_nothing_and_cannot_be_left() -> Result<()> {
    let outside = TempDir::new().unwrap();
    let inside = outside.path().join("inside");
    fs::create_dir(&inside).unwrap();
    fs::write(outside.path().join("secret"), "secret").unwrap();
    fs::write(inside.join("open"), [b'o'; 4096]).unwrap();
    symlink("../secret", inside.join("link")).unwrap();
    symlink("..", inside.join("up")).unwrap();

    let mut retro =
        Retro::builder().dialect(Dialect::RETRO_2026).read_only_files(&inside).build()?;
    assert_eq!(
        retro.eval::<(i32, bool)>("here 'open file:slurp here s:length 'gone file:exists?")?,
        (4096, false)
    );
    let absolute = format!("'{} include", outside.path().join("secret").display());
    for code in [
        "'x 'open file:spew",
        "'open file:R+ file:open",
        "'new file:A file:open",
        "'open file:delete",
        "'new image:save",
        "'open block:set-file #0 here block:write",
        "here '../secret file:slurp",
        "'../gone file:exists?",
        "here 'link file:slurp",
        "here 'up/secret file:slurp",
        "'up unix:chdir",
        &absolute,
    ] {
        fails(retro.eval(code), ErrorKind::Refused);
    }
    assert_eq!(
        (fs::read_dir(&inside).unwrap().count(), fs::read(inside.join("open")).unwrap()),
        (3, vec![b'o'; 4096])
    );
    Ok(())
}
