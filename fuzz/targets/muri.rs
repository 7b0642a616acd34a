#![no_main]

use retro_fuzz::muri;

retro_fuzz::target!(muri::check, muri::seeds());
