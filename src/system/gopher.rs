//! The gopher device: a client for RFC 1436, with limits on time and size.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use nga_host::{Cell, Trap};
use retro_runtime::internal::{Call, Fault, GLANCE, OpenFiles};

use super::threads;
use crate::interrupt;

/// `buffer host port selector - length`
const GET: Cell = 0;

const TIME_LIMIT: Duration = Duration::from_secs(10);
const SIZE_LIMIT: usize = 4 << 20;

pub struct Query {
    pub host: String,
    pub port: Cell,
    pub selector: Vec<u8>,
    /// For all of it, from looking up the host to the last byte.
    pub time_limit: Duration,
    /// In bytes.
    pub size_limit: usize,
}

pub(super) fn invoke(call: &mut Call, files: &mut OpenFiles) -> Result<(), Fault> {
    match call.pop()? {
        GET => files.hand_over(call.console)?,
        other => return Err(Fault::unknown_operation(other)),
    }
    let (selector, port) = (call.pop_text()?, call.pop()?);
    let host = String::from_utf8_lossy(&call.pop_text()?).into_owned();
    let buffer = call.pop()?;
    let room = call.machine.memory().get(buffer as usize..).and_then(|it| it.len().checked_sub(1));
    let size_limit = room.ok_or(Trap::BadAddress(buffer))?.min(SIZE_LIMIT);
    let reply = Query { host, port, selector, time_limit: TIME_LIMIT, size_limit }.send()?;
    call.machine.store_string(buffer, &reply)?;
    call.push(reply.len() as Cell)
}

impl Query {
    /// Gives all that the server sends before it closes the connection.
    pub fn send(&self) -> Result<Vec<u8>, Fault> {
        if self.selector.iter().any(|byte| b"\r\n".contains(byte)) {
            return Err(self.failure("the selector holds a line end"));
        }
        let start = Instant::now();
        let mut server = self.connect(start)?;
        let line = [&self.selector[..], b"\r\n"].concat();
        (server.set_read_timeout(Some(GLANCE)))
            .and_then(|()| server.set_write_timeout(Some(self.time_limit)))
            .and_then(|()| server.write_all(&line))
            .map_err(|error| self.failure(error))?;
        let (mut reply, mut block) = (Vec::new(), [0; 8192]);
        while reply.len() <= self.size_limit {
            self.keep_waiting(start)?;
            match server.read(&mut block) {
                Ok(0) => return Ok(reply),
                Ok(count) => reply.extend(&block[..count]),
                Err(error) if is_pause(&error) => {}
                Err(error) => return Err(self.failure(error)),
            }
        }
        Err(self.failure(format!("the reply is over the size limit of {} bytes", self.size_limit)))
    }

    fn connect(&self, start: Instant) -> Result<TcpStream, Fault> {
        let port = u16::try_from(self.port).map_err(|_| self.failure("there is no such port"))?;
        let (host, time_limit) = (self.host.clone(), self.time_limit);
        let connect = move || first_to_answer(&host, port, time_limit);
        threads::run_aside(connect, || self.keep_waiting(start))?.map_err(|it| self.failure(it))
    }

    fn keep_waiting(&self, start: Instant) -> Result<(), Fault> {
        if start.elapsed() > self.time_limit {
            return Err(self.failure(format!("the time limit of {:?} has passed", self.time_limit)));
        }
        interrupt::check()
    }

    fn failure(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::cannot(format!("get from {}:{}", self.host, self.port), cause)
    }
}

/// The host's addresses share the time, so that a dead one leaves some for the next.
fn first_to_answer(host: &str, port: u16, time_limit: Duration) -> io::Result<TcpStream> {
    let addresses = (host, port).to_socket_addrs()?;
    let share = time_limit / addresses.len().max(1) as u32;
    let mut connected = Err(io::Error::other("the host has no address"));
    for address in addresses {
        connected = connected.or_else(|_| TcpStream::connect_timeout(&address, share));
    }
    connected
}

fn is_pause(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted)
}
