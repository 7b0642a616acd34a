//! `retro`: programs, the listener and the devices.

mod blocks;
mod choosing;
mod cores;
mod devices;
mod flags;
mod foreign;
mod gopher;
mod handlers;
mod including;
mod lines;
mod listener;
mod mistakes;
mod retro;
mod sandbox;
mod scripting;
mod signals;
mod sockets;
mod streams;
mod support;
mod terminal_control;
mod text;
mod typing;
