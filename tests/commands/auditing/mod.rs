//! Reading, comparing and auditing images.

mod audit;
mod causes;
pub mod foreign;
mod images;
mod inspect;
mod reports;
mod shipped;
mod wide;
