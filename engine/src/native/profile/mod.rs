//! Finding out what is hot, and which ways it goes. Nothing here can make a result wrong.

pub mod graph;
pub mod grow;
pub mod order;
pub mod roots;
pub mod trace;
