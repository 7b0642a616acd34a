//! The choice of engine, which no program can tell.
