//! `retro-check`, and the stack effects that it rests on.

mod command;
mod corpus;
mod findings;
mod images;
mod model;
mod planted;
mod sources;
mod styles;
