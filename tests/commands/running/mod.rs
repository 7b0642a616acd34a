//! `retro`: programs, the listener and the devices.

mod devices;
mod gopher;
mod listener;
mod retro;
mod sandbox;
