//! RetroForth 9.2.
