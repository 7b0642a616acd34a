#![no_main]

use retro_fuzz::image;

retro_fuzz::target!(image::check, image::seeds());
