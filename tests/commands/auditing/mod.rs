//! Reading, comparing and auditing images.

mod audit;
mod causes;
mod foreign;
mod images;
mod inspect;
mod reports;
mod wide;
