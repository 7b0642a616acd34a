//! `retro-lsp`, as an editor uses it.

mod answers;
mod client;
mod mishaps;
mod neovim;
