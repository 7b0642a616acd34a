//! The gopher device: a client for RFC 1436, with limits on time and size.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use nga_host::{Cell, Machine, Trap};

use super::clock::GLANCE;
use super::{cannot, pop_string};
use crate::fault::Fault;
use crate::interrupt;

const TIME_LIMIT: Duration = Duration::from_secs(10);
const SIZE_LIMIT: usize = 4 << 20;

pub struct Request {
    pub host: String,
    pub port: Cell,
    pub selector: Vec<u8>,
    /// For all of it, from looking up the host to the last byte.
    pub time_limit: Duration,
    /// In bytes.
    pub size_limit: usize,
}

/// Operation 0 is `buffer host port selector - length`.
pub(super) fn invoke(machine: &mut Machine) -> Result<(), Fault> {
    match machine.pop()? {
        0 => {}
        other => return Err(Trap::UnknownOperation(other).into()),
    }
    let (selector, port) = (pop_string(machine)?, machine.pop()?);
    let host = String::from_utf8_lossy(&pop_string(machine)?).into_owned();
    let buffer = machine.pop()?;
    let room = machine.memory().get(buffer as usize..).and_then(|it| it.len().checked_sub(1));
    let size_limit = room.ok_or(Trap::BadAddress(buffer))?.min(SIZE_LIMIT);
    let reply = Request { host, port, selector, time_limit: TIME_LIMIT, size_limit }.send()?;
    machine.store_string(buffer, &reply)?;
    Ok(machine.push(reply.len() as Cell)?)
}

impl Request {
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

    /// Looking up a name cannot be cut short, so a thread does it, which can be left behind.
    fn connect(&self, start: Instant) -> Result<TcpStream, Fault> {
        let port = u16::try_from(self.port).map_err(|_| self.failure("there is no such port"))?;
        let (host, time_limit) = (self.host.clone(), self.time_limit);
        let (sender, receiver) = mpsc::channel();
        let worker = thread::Builder::new()
            .spawn(move || sender.send(first_to_answer(&host, port, time_limit)).ok())
            .map_err(|error| self.failure(error))?;
        loop {
            match receiver.recv_timeout(GLANCE) {
                Err(RecvTimeoutError::Timeout) => self.keep_waiting(start)?,
                Err(error) => return Err(self.failure(error)),
                Ok(connected) => {
                    worker.join().ok();
                    return connected.map_err(|error| self.failure(error));
                }
            }
        }
    }

    fn keep_waiting(&self, start: Instant) -> Result<(), Fault> {
        if start.elapsed() > self.time_limit {
            return Err(self.failure(format!("the time limit of {:?} has passed", self.time_limit)));
        }
        interrupt::check()
    }

    fn failure(&self, cause: impl std::fmt::Display) -> Fault {
        cannot(format!("get from {}:{}", self.host, self.port), cause)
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
