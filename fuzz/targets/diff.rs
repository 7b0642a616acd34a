#![no_main]

use retro_fuzz::diff;

retro_fuzz::target!(diff::check, diff::seeds());
