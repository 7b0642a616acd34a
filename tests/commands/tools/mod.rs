//! The commands around the tools.

mod debug;
mod edit;
mod extend;
mod glossary;
mod help;
mod toolbox;
mod untidy;
mod wrappers;
