//! The ports that the system knows by name.

#![expect(unsafe_code, reason = "Rust's library cannot look a service up")]

use std::ffi::CString;

use nix::libc;

/// The TCP port that a text names: a number, or a service such as `http-alt`.
pub fn port_of(text: &[u8]) -> Option<u16> {
    let text = str::from_utf8(text).ok()?.trim();
    text.parse().ok().or_else(|| {
        let name = CString::new(text).ok()?;
        // SAFETY: both strings end in 0. The result is null, or else stays valid until the next
        // call, and only the main thread makes any.
        let service = unsafe { libc::getservbyname(name.as_ptr(), c"tcp".as_ptr()).as_ref() }?;
        Some(u16::from_be(service.s_port as u16))
    })
}
