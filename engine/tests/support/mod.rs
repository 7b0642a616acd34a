//! What the property tests and the fuzz targets share.

pub mod agreement;
mod devices;
mod words;

use super::programs;
