//! The socket device: TCP over IPv4. Whatever waits can be cut short by Ctrl-C.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4, TcpListener, TcpStream, ToSocketAddrs};
use std::os::fd::{AsRawFd, OwnedFd};

use nga_host::Cell;
use nix::errno::Errno;
use nix::fcntl::{FcntlArg, FdFlag, fcntl};
use nix::poll::PollFlags;
use nix::sys::socket::{self, AddressFamily, Backlog, SockFlag, SockType, SockaddrIn, sockopt};
use retro_runtime::internal::{Call, Fault, OpenFiles};
use retro_source::text;

use super::{services, threads};
use crate::interrupt;

/// `buffer name -`
const LOOK_UP: Cell = 0;
/// `- k`
const CREATE: Cell = 1;
/// `port k - result error`
const BIND: Cell = 2;
/// `backlog k - result error`
const LISTEN: Cell = 3;
/// `k - k error`
const ACCEPT: Cell = 4;
/// `k - result error`
const CONNECT: Cell = 5;
/// `s k - count error`
const SEND: Cell = 6;
/// `buffer most k - count error`
const RECEIVE: Cell = 7;
/// `k -`
const CLOSE: Cell = 8;
/// `host port -`. Names the peer for [`CONNECT`].
const CONFIGURE: Cell = 9;

const HANDLES: usize = 16;
const MOST_RECEIVED: Cell = 8192;
const FAILED: Cell = -1;

/// Why an operation has no result.
enum Failure {
    /// The program gets this error's number.
    Refused(io::Error),
    /// The run stops.
    Fault(Fault),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Refused(error)
    }
}

impl From<Errno> for Failure {
    fn from(error: Errno) -> Self {
        Self::Refused(error.into())
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

pub struct Sockets {
    /// By handle. A `TcpStream` stands for any socket here, connected or not. None of them blocks.
    open: [Option<TcpStream>; HANDLES],
    /// The address that they listen on.
    local: Ipv4Addr,
    /// The host and the port to connect to.
    peer: Option<(Vec<u8>, Vec<u8>)>,
}

impl Sockets {
    pub fn new(local: Option<Ipv4Addr>) -> Self {
        Self { open: Default::default(), local: local.unwrap_or(Ipv4Addr::LOCALHOST), peer: None }
    }

    pub fn invoke(&mut self, call: &mut Call, files: &mut OpenFiles) -> Result<(), Fault> {
        files.hand_over(call.console)?;
        let result = match call.pop()? {
            LOOK_UP => {
                let (name, buffer) = (call.pop_text()?, call.pop()?);
                let dotted = look_up(&name)?.map(|address| address.to_string());
                return call.store_text(buffer, dotted.unwrap_or_default().as_bytes());
            }
            CREATE => return call.push(create().and_then(|it| self.add(it)).unwrap_or(FAILED)),
            BIND => self.bind(call.pop()?, &call.pop_text()?),
            LISTEN => self.listen(call.pop()?, call.pop()?),
            ACCEPT => self.accept(call.pop()?),
            CONNECT => self.connect(call.pop()?),
            SEND => self.send(call.pop()?, &call.pop_text()?),
            RECEIVE => self.receive(call.pop()?, call.pop()?, call.pop()?, call),
            CLOSE => {
                self.open.get_mut(call.pop()? as usize).map(Option::take);
                return Ok(());
            }
            CONFIGURE => {
                let (port, host) = (call.pop_text()?, call.pop_text()?);
                self.peer = Some((host, port));
                return Ok(());
            }
            other => return Err(Fault::unknown_operation(other)),
        };
        let (value, error) = match result {
            Ok(value) => (value, 0),
            Err(Failure::Refused(it)) => (FAILED, it.raw_os_error().unwrap_or(Errno::EIO as Cell)),
            Err(Failure::Fault(fault)) => return Err(fault),
        };
        call.push(value)?;
        call.push(error)
    }

    fn add(&mut self, socket: TcpStream) -> Result<Cell, Failure> {
        let handle = self.open.iter().position(Option::is_none).ok_or(Errno::EMFILE)?;
        self.open[handle] = Some(socket);
        Ok(handle as Cell)
    }

    fn get(&self, handle: Cell) -> Result<&TcpStream, Errno> {
        self.open.get(handle as usize).and_then(Option::as_ref).ok_or(Errno::EBADF)
    }

    fn bind(&self, handle: Cell, port: &[u8]) -> Result<Cell, Failure> {
        let (socket, address) = (self.get(handle)?, SocketAddrV4::new(self.local, port_of(port)?));
        // A server that has just ended must not keep its successor from the port.
        socket::setsockopt(socket, sockopt::ReuseAddr, &true)?;
        socket::bind(socket.as_raw_fd(), &SockaddrIn::from(address))?;
        Ok(0)
    }

    fn listen(&self, handle: Cell, backlog: Cell) -> Result<Cell, Failure> {
        let socket = self.get(handle)?;
        // Left to itself, the system would bind it to every interface.
        if socket.local_addr()?.ip() != self.local {
            self.bind(handle, b"0")?;
        }
        socket::listen(socket, Backlog::new(backlog).unwrap_or(Backlog::MAXCONN))?;
        Ok(0)
    }

    fn accept(&mut self, handle: Cell) -> Result<Cell, Failure> {
        let socket = self.get(handle)?;
        let listener = TcpListener::from(OwnedFd::from(socket.try_clone()?));
        let (client, _) = when_ready(socket, PollFlags::POLLIN, || listener.accept())?;
        client.set_nonblocking(true)?;
        self.add(client)
    }

    fn connect(&mut self, handle: Cell) -> Result<Cell, Failure> {
        let socket = self.get(handle)?;
        let (host, port) = self.peer.as_ref().ok_or(Errno::EDESTADDRREQ)?;
        let port = port_of(port)?;
        let peer = SocketAddrV4::new(look_up(host)?.ok_or(Errno::EHOSTUNREACH)?, port);
        let error = match socket::connect(socket.as_raw_fd(), &SockaddrIn::from(peer)) {
            Ok(()) => None,
            Err(Errno::EINPROGRESS) => {
                interrupt::wait_for(socket, PollFlags::POLLOUT)?;
                socket.take_error()?
            }
            // It is in use, and has not failed.
            Err(error @ (Errno::EISCONN | Errno::EALREADY | Errno::EOPNOTSUPP)) => {
                return Err(error.into());
            }
            Err(error) => Some(error.into()),
        };
        let Some(error) = error else { return Ok(0) };
        // A socket that has failed is of no more use, and the program may well try again.
        self.open[handle as usize] = Some(create()?);
        Err(error.into())
    }

    fn send(&self, handle: Cell, bytes: &[u8]) -> Result<Cell, Failure> {
        let (socket, mut sent) = (self.get(handle)?, 0);
        while sent < bytes.len() {
            sent += when_ready(socket, PollFlags::POLLOUT, || { socket }.write(&bytes[sent..]))?;
        }
        Ok(sent as Cell)
    }

    /// A character that is cut in two stays for the next call, unless there is nothing else.
    fn receive(
        &self,
        handle: Cell,
        most: Cell,
        buffer: Cell,
        call: &mut Call,
    ) -> Result<Cell, Failure> {
        let mut socket = self.get(handle)?;
        let mut bytes = vec![0; most.clamp(0, MOST_RECEIVED) as usize];
        let arrived = when_ready(socket, PollFlags::POLLIN, || socket.peek(&mut bytes))?;
        let whole = text::whole_characters(&bytes[..arrived]);
        let count = socket.read(&mut bytes[..if whole > 0 { whole } else { arrived }])?;
        if count > 0 {
            call.store_text(buffer, &bytes[..count])?;
        }
        Ok(count as Cell)
    }
}

fn create() -> Result<TcpStream, Failure> {
    let socket = socket::socket(AddressFamily::Inet, SockType::Stream, SockFlag::empty(), None)?;
    fcntl(&socket, FcntlArg::F_SETFD(FdFlag::FD_CLOEXEC))?;
    let socket = TcpStream::from(socket);
    socket.set_nonblocking(true)?;
    Ok(socket)
}

/// Tries an operation again each time that the socket is ready, until it does not have to wait.
fn when_ready<T>(
    socket: &TcpStream,
    events: PollFlags,
    mut operation: impl FnMut() -> io::Result<T>,
) -> Result<T, Failure> {
    loop {
        match operation() {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            other => return Ok(other?),
        }
        interrupt::wait_for(socket, events)?;
    }
}

fn port_of(text: &[u8]) -> Result<u16, Errno> {
    services::port_of(text).ok_or(Errno::EINVAL)
}

fn look_up(name: &[u8]) -> Result<Option<Ipv4Addr>, Fault> {
    let name = String::from_utf8_lossy(name).into_owned();
    if let Ok(address) = name.parse() {
        return Ok(Some(address));
    }
    let first = move || {
        (name, 0).to_socket_addrs().ok()?.find_map(|address| match address {
            SocketAddr::V4(address) => Some(*address.ip()),
            SocketAddr::V6(_) => None,
        })
    };
    threads::run_aside(first, interrupt::check)
}
