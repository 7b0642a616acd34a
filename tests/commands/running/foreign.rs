//! Images of other releases get the devices of their time. Ours are altered to stand in for them.

use std::net::TcpListener;
use std::path::Path;

use super::support::output_2026;
use crate::scratch::{Ran, Scratch};

/// Makes a word unknown, by changing the first letter of its name.
const FORGET: &str = ":forget d:lookup d:name $~ swap store ;";

/// Runs `code` on an image that `change` has made of the one of a dialect.
fn on_image(dialect: &str, change: &str, code: &str) -> Ran {
    let scratch = Scratch::new();
    scratch.code("change", &format!("{FORGET} {change} 'image image:save"));
    scratch.run(&format!("retro --dialect {dialect} change")).succeeds();
    scratch.code("a", code);
    scratch.run_with_input(&["retro", "-u", "image", "a"], "#6 #7 * n:put\n")
}

#[test]
fn an_image_without_gopher_has_a_clock_in_its_place() {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let port = server.local_addr().unwrap().port();
    let code = format!(
        ":op #5 io:scan-for io:invoke ;
        here '127.0.0.1 #{port} '/ #0 op #1700000000 gt? n:put #9 op #2024 gt? n:put reset"
    );
    assert_eq!(on_image("2019", "'gopher:get forget", &code).succeeds(), "-1-1");
    assert_eq!(on_image("2026", ":gopher:get ;", &code).succeeds(), "-1-1");
    assert!(server.accept().is_err(), "the server was reached");
}

#[test]
fn an_image_with_both_gopher_and_a_clock_gets_both() {
    let clock = ":op #5 io:scan-for io:invoke ; :clock:timestamp #0 op ; :clock:utc:year #9 op ;";
    let code = "clock:timestamp #1700000000 gt? n:put clock:utc:year #2024 gt? n:put
        here '127.0.0.1 #-1 '/ gopher:get";
    let ran = on_image("2019", clock, code);
    ran.is_refused("there is no such port");
    assert_eq!(ran.out, "-1-1");
}

#[test]
fn the_cosine_has_the_number_that_the_image_gives_it() {
    for number in [22, 23] {
        let code = ".0 f:cos f:put";
        let old = format!(":f:cos #{number} io:float-operation ;");
        let new = format!(":f:cos #{number} float:operation ;");
        assert_eq!(on_image("2019", &old, code).succeeds(), "1.000000");
        assert_eq!(on_image("2026", &new, code).succeeds(), "1.000000");
    }
}

#[test]
fn a_later_device_is_there_if_the_image_has_its_words() {
    let has_sockets = "#7 io:scan-for n:positive? n:put";
    assert_eq!(on_image("2019", "", has_sockets).succeeds(), "0");
    assert_eq!(on_image("2019", ":socket:create ;", has_sockets).succeeds(), "-1");
    let execute = ":unix:execute #17 io:unix-syscall ;";
    assert_eq!(on_image("2019", execute, "'echo_ran unix:execute").succeeds(), "ran\n");
}

#[test]
fn a_listener_that_never_sees_the_end_of_its_input_ends_all_the_same() {
    let change = "#0 #11 store :listen repeat c:get drop again ;";
    assert_eq!(on_image("2026", change, "$a c:put listen").succeeds(), "a");
}

#[test]
fn the_unsigned_device_marks_the_next_piece_of_arithmetic() {
    let words = "#8101 io:scan-for 'Slot const :op Slot io:invoke ;
        :u< #0 op lt? ; :u> #0 op gt? ; :u+ #0 op + ;
        :u/ #0 op /mod ; :u>> #0 op shift ; :u*/ #0 op #1 op ;";
    for (code, expected) in [
        ("#1 #-1 u< #1 #-1 u> #1 #-1 lt?", "-1 0 0 "),
        ("#-1 #2 u+ #-1 #2 lt?", "1 -1 "),
        ("#-1 #10 u/", "5 429496729 "),
        ("#-1 #28 u>> #1 #-4 u>> #-1 #28 shift", "15 16 -1 "),
        ("#-1 #6 #12 u*/ #-7 #100000000 #200000000 #1 op", "6 2147483647 -100000000 -3 "),
    ] {
        assert_eq!(output_2026(&format!("{words} {code} dump-stack reset")), expected, "{code}");
    }
}

#[test]
#[ignore = "needs the image that `cargo xtask seeds` fetches"]
fn the_pypi_image_has_its_clock_floats_and_files() {
    let image = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/pypi/retroforth-2021.1.image");
    let scratch = Scratch::new();
    let code = "clock:timestamp #1700000000 gt? n:put sp clock:utc:year #2024 gt? n:put sp
        .0 f:cos f:put sp 'text 'f file:spew 'f &s:put file:for-each-line";
    scratch.code("a", code);
    let ran = scratch.run_words(&["retro", "-u", image.to_str().unwrap(), "a"]);
    assert_eq!(ran.succeeds(), "-1 -1 1.000000 text");
}
