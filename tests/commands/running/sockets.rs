//! The socket device, on loopback.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::thread;

use nix::errno::Errno;
use nix::sys::signal::Signal;

use super::support::output_2026;
use crate::scratch::{Scratch, executable};
use crate::terminal::OnTerminal;

/// Shows the result and the error number of an operation.
const SHOW: &str = ":show swap n:put $, c:put n:put sp ; 'B d:create #9000 allot";

/// Starts a program that gets a free port as its argument, and prints `!` once it listens. Another
/// test may take the port first, so it may take several tries.
fn start_server(flags: &[&str], code: &str) -> (Scratch, Child, u16) {
    let scratch = Scratch::new();
    let listen = "socket:create 'S const #0 script:get-argument S socket:bind nip [ bye ] if
        #1 S socket:listen drop-pair $! c:put";
    scratch.code("a", &format!("{SHOW} {listen} {code}"));
    for _ in 0..20 {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let mut command = Command::new(executable("retro"));
        command.args(flags).arg(scratch.path("a")).arg(port.to_string()).stdout(Stdio::piped());
        let mut server = command.stdin(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        if server.stdout.as_mut().unwrap().read_exact(&mut [0]).is_ok() {
            return (scratch, server, port);
        }
        server.wait().unwrap();
    }
    panic!("the server never came to listen");
}

#[test]
fn a_server_takes_and_gives_utf_8() {
    let code = "S socket:accept drop 'C const B #100 C socket:recv show B s:length n:put sp
        B s:reverse C socket:send show C socket:close";
    let (_scratch, server, port) = start_server(&[], code);
    let (mut client, mut reply) = (TcpStream::connect(("127.0.0.1", port)).unwrap(), String::new());
    client.write_all("aλ€".as_bytes()).unwrap();
    client.read_to_string(&mut reply).unwrap();
    assert_eq!((&*reply, server.wait_with_output().unwrap().stdout), ("€λa", b"6,0 3 6,0 ".into()));
}

#[test]
fn a_client_gets_whole_characters_and_sees_the_end() {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = server.local_addr().unwrap().port();
    let serve = thread::spawn(move || {
        let (mut client, _) = server.accept().unwrap();
        client.write_all("a€b".as_bytes()).and(client.shutdown(Shutdown::Write)).unwrap();
    });
    let code = format!(
        "{SHOW} socket:create 'S const '127.0.0.1 '{port} socket:configure S socket:connect show
        #4 [ B #3 S socket:recv show B s:put sp ] times"
    );
    assert_eq!(output_2026(&code), "0,0 1,0 a 3,0 € 1,0 b 0,0 b ");
    serve.join().unwrap();
}

/// The system lists each socket's address in hexadecimal, with its bytes in the machine's order.
#[test]
#[cfg(target_os = "linux")]
fn a_server_listens_on_loopback_unless_it_is_told_otherwise() {
    let own_address = "'inode=$(readlink_/proc/$PPID/fd/*|sed_-n_'s/socket:.\\([0-9]*\\).*/\\1/p');\
        awk_-v_i=$inode_'$10==i{print_substr($2,1,8)}'_/proc/net/tcp unix:system";
    let hexadecimal = |address| format!("{:08X}\n", u32::from_ne_bytes(address));
    for (flags, address) in [(&[][..], [127, 0, 0, 1]), (&["--bind", "127.0.0.2"], [127, 0, 0, 2])]
    {
        let (_scratch, server, _) = start_server(flags, own_address);
        assert_eq!(server.wait_with_output().unwrap().stdout, hexadecimal(address).as_bytes());
    }
    let unbound = format!("#1 socket:create socket:listen drop-pair {own_address}");
    assert_eq!(output_2026(&unbound), hexadecimal([127, 0, 0, 1]));
}

#[test]
fn a_failure_gives_minus_one_and_its_error_number() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    for (code, error) in [
        (&*format!("'{port} socket:create socket:bind"), Errno::EADDRINUSE),
        ("'65536 socket:create socket:bind", Errno::EINVAL),
        ("#-1 socket:accept", Errno::EBADF),
        ("socket:create dup socket:close socket:connect", Errno::EBADF),
        ("socket:create socket:connect", Errno::EDESTADDRREQ),
        ("B #9 socket:create socket:recv", Errno::ENOTCONN),
    ] {
        assert_eq!(output_2026(&format!("{SHOW} {code} show")), format!("-1,{} ", error as i32));
    }
    assert_eq!(output_2026("#16 [ socket:create drop ] times socket:create n:put"), "-1");
    assert_eq!(output_2026("here '127.0.0.1 socket:gethostbyname here s:put"), "127.0.0.1");
}

#[test]
fn a_client_can_try_again_until_the_server_listens() {
    let code = "socket:create 'C const '127.0.0.1 #0 script:get-argument socket:configure
        S socket:close C socket:connect drop n:put sp
        socket:create #0 script:get-argument over socket:bind drop-pair #1 swap socket:listen drop-pair
        C socket:connect show";
    let (_scratch, server, _) = start_server(&[], code);
    assert_eq!(server.wait_with_output().unwrap().stdout, b"-1 0,0 ");
}

/// The port need not be free, so this only asks whether the name is understood.
#[test]
fn a_port_may_be_the_name_of_a_service() {
    let is_understood = |name: &str| {
        let code = format!("'{name} socket:create socket:bind nip n:put");
        output_2026(&code) != (Errno::EINVAL as i32).to_string()
    };
    let services = std::fs::read_to_string("/etc/services").unwrap_or_default();
    assert_eq!(is_understood("http-alt"), services.contains("http-alt"));
    assert!(!is_understood("no-such-service"));
}

/// The system refuses at once a second connection between the same two ports.
#[test]
fn a_client_can_try_again_after_a_failure_at_once() {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = server.local_addr().unwrap().port();
    let free = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
    let code = format!(
        ":client socket:create '{free} over socket:bind drop-pair ;
        :try socket:connect drop n:put sp ;
        '127.0.0.1 '{port} socket:configure client try client dup try try"
    );
    assert_eq!(output_2026(&code), "0 -1 0 ");
}

#[test]
fn ctrl_c_ends_the_wait_for_a_client() {
    let mut retro = OnTerminal::start(&["retro", "--dialect", "2026"]);
    let wait =
        ":w socket:create #1 over socket:listen drop-pair #6 #7 * n:put nl socket:accept ; w\r";
    retro.keys("", "Free").keys(wait, "42").signal(Signal::SIGINT).keys("", "`w`: interrupted");
}
