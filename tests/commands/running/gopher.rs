//! Gopher, against servers that each test starts on loopback.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::thread;
use std::time::Duration;

use retro_runtime::internal::Fault;
use retro_selfhost::system::gopher::Query;

use crate::scratch::{Ran, Scratch};

/// Answers one request, given as the line that was sent, and gives the port.
fn serve(answer: impl FnOnce(String, TcpStream) -> io::Result<()> + Send + 'static) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    thread::spawn(move || {
        let (client, mut line) = (listener.accept()?.0, String::new());
        BufReader::new(&client).read_line(&mut line)?;
        answer(line, client)
    });
    port
}

fn get(port: impl std::fmt::Display, selector: &str) -> Ran {
    let scratch = Scratch::new();
    let code = format!("here '127.0.0.1 #{port} '{selector} s:format gopher:get n:put here s:put");
    scratch.code("get.retro", &code);
    scratch.run("retro get.retro")
}

#[track_caller]
fn assert_fails(ran: Ran, cause: &str) {
    assert!(ran.status != 0 && ran.err.contains(cause), "wanted {cause:?} in {ran:?}");
}

#[test]
fn the_selector_goes_out_and_the_reply_comes_back() {
    let port = serve(|line, mut client| write!(client, "<{line}>é"));
    assert_eq!(get(port, "/a_b").succeeds(), "10</a b\r\n>é");
}

#[test]
fn an_endless_reply_meets_the_size_limit() {
    let port = serve(|_, mut client| io::copy(&mut io::repeat(b'a'), &mut client).map(drop));
    assert_fails(get(port, "/"), "size limit of 4194304 bytes");
}

#[test]
fn a_silent_server_and_a_dripping_one_meet_the_time_limit() {
    let silent = serve(|_, mut client| client.read(&mut [0]).map(drop));
    let dripping = serve(|_, mut client| {
        loop {
            client.write_all(b"a")?;
            thread::sleep(Duration::from_millis(10));
        }
    });
    for port in [silent, dripping] {
        let request = Query {
            host: "127.0.0.1".into(),
            port: port.into(),
            selector: Vec::new(),
            time_limit: Duration::from_millis(300),
            size_limit: usize::MAX,
        };
        let reply = request.send();
        assert!(matches!(&reply, Err(Fault::Cause(it)) if it.contains("time limit")), "{reply:?}");
    }
}

#[test]
fn a_bad_request_is_not_sent() {
    let port = serve(|_, _| Ok(()));
    assert_fails(get(port, r"a\nb"), "the selector holds a line end");
    assert_fails(get(u32::from(port) + 65536, "/"), "no such port");
}
