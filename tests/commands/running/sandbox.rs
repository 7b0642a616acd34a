//! `retro --sandbox`.

use std::net::TcpListener;

use crate::scratch::{Scratch, image};

#[test]
fn nothing_outside_the_machine_can_be_reached() {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let port = server.local_addr().unwrap().port();
    for (code, refused) in [
        ("here 'secret file:slurp here s:put", "files"),
        ("'x 'new file:spew", "files"),
        ("'secret file:delete", "files"),
        ("'secret include", "files"),
        ("'new image:save", "files"),
        ("[ s:put ] unix:for-each-file", "files"),
        ("unix:get-cwd s:put", "files"),
        ("'.. unix:chdir", "files"),
        ("'new #1 #0 #4 io:scan-for io:invoke", "files"),
        ("'new here #0 here #2 #2001 io:scan-for io:invoke", "files"),
        ("'touch_new unix:system", "processes"),
        ("'touch_new file:R unix:popen", "processes"),
        ("'touch 'new unix:exec1", "processes"),
        ("unix:fork", "processes"),
        ("unix:getpid", "processes"),
        ("#2 #2002 io:scan-for io:invoke", "processes or signals"),
        ("'PATH here unix:getenv here s:put", "environment"),
        (&format!("here '127.0.0.1 #{port} '/ gopher:get"), "network"),
    ] {
        let scratch = Scratch::new();
        scratch.code("secret", "'secret s:put");
        scratch.code("stranger", code);
        let ran = scratch.run("retro --sandbox stranger");
        ran.is_refused("stranger:2: ");
        ran.is_refused(&format!("the sandbox allows no {refused}"));
        assert_eq!((&*ran.out, scratch.list("")), ("", vec!["secret".into(), "stranger".into()]));
    }
    assert!(server.accept().is_err(), "the server was reached");
}

#[test]
fn a_program_can_still_compute_read_and_print() {
    let scratch = Scratch::new();
    let code = "s:get s:put #0 sys:argv s:put .1.5 f:put n:random drop #7 unix:exit";
    scratch.code("stranger", code);
    let ran = scratch.run_with_input(&["retro", "--sandbox", "stranger", "b"], "a\n");
    assert_eq!((ran.status, &ran.out[..5], &*ran.err), (7, "ab1.5", ""));
}

#[test]
fn it_holds_for_the_listener_and_for_any_image() {
    let scratch = Scratch::new();
    scratch.write("image", image());
    let typed = "'x 'new file:spew\n'x 'new file:spew\n";
    let ran = scratch.run_with_input(&["retro", "--sandbox", "-s", "-u", "image"], typed);
    assert_eq!(ran.err.matches("the sandbox allows no files").count(), 2, "{ran:?}");

    // Slot 2 is the file device, and this opens `new` for writing.
    scratch.code("raw.muri", "i lililili\nr name\nd 1\nd 0\nd 2\ni iien....\n: name\ns new");
    scratch.run("retro-muri -o raw raw.muri").succeeds();
    scratch.run("retro --sandbox --run raw").is_refused("the sandbox allows no files");
    assert!(!scratch.path("new").exists());
    assert_eq!(scratch.run("retro --run raw").status, 0);
    assert!(scratch.path("new").exists());
}

#[test]
fn a_listener_that_starts_itself_is_refused() {
    let scratch = Scratch::new();
    scratch.code("stranger", ":nest &nest #0 #2002 io:scan-for io:invoke ; nest");
    scratch.run("retro --sandbox stranger").is_refused("listeners nest more than 4 deep");
}

#[test]
fn it_covers_the_devices_of_2026() {
    for (code, refused) in [
        ("'secret block:set-file #0 here block:read", "files"),
        ("'secret #10 DEVICE:SCRIPTING io:scan-for io:invoke", "files"),
        ("'secret library:load", "files"),
        ("here #1 #13 file:operation", "files"),
        ("'touch_new unix:execute", "processes"),
        ("'touch_new unix:pipe", "processes"),
        ("socket:create", "network"),
        ("here '127.0.0.1 socket:gethostbyname", "network"),
        ("ioctl:set-cbreak", "control of the terminal"),
        ("&bye #5 err:set-handler [ 'x 'new file:spew ] #1 core:start [ TRUE ] while", "files"),
    ] {
        let scratch = Scratch::new();
        scratch.code("secret", "'secret s:put");
        scratch.code("stranger", code);
        let ran = scratch.run("retro --sandbox --dialect 2026 stranger");
        ran.is_refused(&format!("the sandbox allows no {refused}"));
        assert_eq!((&*ran.out, scratch.list("").len()), ("", 2));
    }
    let scratch = Scratch::new();
    scratch.code("a", ":f script:current-file s:put ; f clock:year ioctl:term-size reset // x");
    assert_eq!(scratch.run("retro --sandbox a").succeeds(), "a");
}
