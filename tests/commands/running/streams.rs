//! Standard streams that are out of the ordinary.

use std::io::{self, Read};
use std::os::fd::AsFd;

use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::poll::{PollFd, PollFlags, poll};

use crate::scratch::Scratch;

#[test]
fn a_byte_order_mark_is_no_part_of_a_listeners_first_token() {
    let scratch = Scratch::new();
    for (dialect, code) in [("2019", "#7 n:put sp"), ("2026", "#7 n:put sp"), ("9.2", "7 .")] {
        let typed = format!("\u{FEFF}{code}\n");
        let ran = scratch.run_with_input(&["retro", "--dialect", dialect, "-s"], &typed);
        assert_eq!(ran.succeeds(), "7 ", "{dialect}");
    }
    scratch.code("a", "c:get n:put");
    assert_eq!(scratch.run_with_input(&["retro", "a"], "\u{FEFF}").succeeds(), "239");
}

#[test]
fn output_that_is_set_not_to_block_is_written_whole() {
    const SIZE: usize = 300_000;
    let scratch = Scratch::new();
    scratch.code("print", &format!("#{SIZE} [ $x c:put ] times"));
    let handle = "'/dev/stderr file:W file:open 'H const";
    scratch.code("warn", &format!("{handle} #{SIZE} [ $x H file:write ] times"));
    scratch.code("long", "word\n".repeat(SIZE / 5).trim_end());
    for line in ["retro print", "retro warn", "retro-unu long"] {
        let (mut reader, writer) = io::pipe().unwrap();
        fcntl(&writer, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).unwrap();
        let end = || writer.try_clone().unwrap();
        let mut child = scratch.command(line).stdout(end()).stderr(end()).spawn().unwrap();
        // Nothing is read until the pipe is full, and has been for a moment.
        let has_room =
            |wait: u8| poll(&mut [PollFd::new(writer.as_fd(), PollFlags::POLLOUT)], wait) == Ok(1);
        while has_room(50) && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        drop(writer);
        let count = reader.read_to_end(&mut Vec::new()).unwrap();
        assert_eq!((count, child.wait().unwrap().code()), (SIZE, Some(0)), "{line}");
    }
}

#[test]
fn an_image_that_never_sees_the_end_of_its_input_ends_quietly() {
    let scratch = Scratch::new();
    scratch.code("bare.muri", ": again\ni liiidr..\nd 1\ni liju....\nr again");
    scratch.code("save", ":talk repeat c:get drop again ; &talk #1 store 'saved image:save");
    for line in [
        "retro-muri bare.muri && retro --run ngaImage",
        "retro save && retro --run saved",
        "retro -r saved",
    ] {
        assert_eq!(scratch.shell(&format!("ulimit -t 10; {line}")).succeeds(), "", "{line}");
    }
    scratch.code("a", "#1000 [ c:get drop ] times $k c:put");
    assert_eq!(scratch.run("retro a").succeeds(), "k");
}
