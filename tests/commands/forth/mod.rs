//! RetroForth 9.2.

mod backtraces;
mod block_file;
mod cases;
mod extending;
mod lost_text;
mod machines;
mod manual;
mod mistakes;
mod on_terminal;
mod running;
mod words;
