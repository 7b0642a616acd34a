//! The choice of engine, which no program can tell.

mod cases;
mod programs;
