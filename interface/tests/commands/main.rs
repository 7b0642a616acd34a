//! The installed commands, run as a user runs them. They share one test binary, which links once.

mod audit;
mod bootstrap;
mod cases;
mod debug;
mod devices;
mod edit;
mod extend;
mod glossary;
mod gopher;
mod howto;
mod images;
mod listener;
mod manual;
mod mishaps;
mod plans;
mod records;
mod retro;
mod sandbox;
mod scratch;
mod seeds;
mod toolbox;
mod tools;
