//! Reading, comparing and auditing images.

mod audit;
mod images;
