//! The commands around the tools.

mod debug;
mod edit;
mod extend;
mod glossary;
mod toolbox;
mod untidy;
mod wrappers;
