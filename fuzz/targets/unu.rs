#![no_main]

use retro_fuzz::unu;

retro_fuzz::target!(unu::check, unu::seeds());
