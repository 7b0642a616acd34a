//! The driver for work in the checkout.

fn main() {}
