//! The Nga virtual machine, made fast.
