//! The commands around the tools.

mod debug;
mod debug_devices;
mod debug_source;
mod edit;
mod extend;
mod glossary;
mod help;
mod toolbox;
mod untidy;
mod wrappers;
