//! `retro`: programs, the listener and the devices.

mod blocks;
mod choosing;
mod cores;
mod devices;
mod flags;
mod foreign;
mod gopher;
mod handlers;
mod lines;
mod listener;
mod retro;
mod sandbox;
mod scripting;
mod sockets;
mod support;
mod terminal_control;
mod text;
mod typing;
