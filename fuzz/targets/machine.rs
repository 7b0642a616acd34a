#![no_main]

use retro_fuzz::{agreement, programs};

retro_fuzz::target!(agreement::check, (0..500).map(programs::rolls));
