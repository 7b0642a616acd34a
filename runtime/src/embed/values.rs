//! The Rust types that can be passed to RETRO and back.

use nga_host::Cell;

use super::error::Result;
use super::exchange::{Exchange, unfit};

/// What can be put on the stacks, as the arguments of a word or the results of a closure.
///
/// | Rust | RETRO |
/// |---|---|
/// | `i32` | a number, an address or an xt |
/// | `bool` | a flag |
/// | `char` | a code point |
/// | `f64` | a float, on the float stack |
/// | `&str`, `String` | a string |
/// | a slice, an array or a `Vec` of any of these but `f64` | an array |
/// | `()` | nothing |
/// | a tuple of up to eight | its parts, with the last on top |
///
/// A string or an array is copied to scratch memory. An argument stays there until its call has
/// returned. Anything else is temporary, as RETRO's own strings are, and `s:keep` keeps it.
///
/// This trait cannot be implemented outside this crate.
pub trait IntoRetro {
    #[doc(hidden)]
    fn push(self, exchange: &mut Exchange) -> Result<()>;
}

/// What can be taken from the stacks: the owned types that [`IntoRetro`] lists.
///
/// RETRO has no types, so it is for the caller to know what the stack holds. A wrong guess gives an
/// error or a wrong value, but reads nothing outside the machine.
///
/// This trait cannot be implemented outside this crate.
pub trait FromRetro: Sized {
    #[doc(hidden)]
    fn pop(exchange: &mut Exchange) -> Result<Self>;
}

/// What an array that goes in can hold.
pub trait IntoElement {
    /// Adds the cells that stand for it.
    fn lay(&self, exchange: &mut Exchange, cells: &mut Vec<Cell>) -> Result<()>;
}

/// What an array that comes out can hold.
pub trait FromElement: Sized {
    /// How many cells stand for it.
    fn width(exchange: &Exchange) -> usize;
    fn read(exchange: &mut Exchange, cells: &[Cell]) -> Result<Self>;
}

/// Implements all four traits for a type that fits one cell.
macro_rules! in_a_cell {
    ($type:ty, $into:expr, $from:expr) => {
        impl IntoRetro for $type {
            fn push(self, exchange: &mut Exchange) -> Result<()> {
                exchange.push($into(self))
            }
        }

        impl FromRetro for $type {
            fn pop(exchange: &mut Exchange) -> Result<Self> {
                exchange.pop().and_then($from)
            }
        }

        impl IntoElement for $type {
            fn lay(&self, _: &mut Exchange, cells: &mut Vec<Cell>) -> Result<()> {
                cells.push($into(*self));
                Ok(())
            }
        }

        impl FromElement for $type {
            fn width(_: &Exchange) -> usize {
                1
            }

            fn read(_: &mut Exchange, cells: &[Cell]) -> Result<Self> {
                $from(cells[0])
            }
        }
    };
}

in_a_cell!(i32, Cell::from, Ok);
in_a_cell!(bool, |flag| -Cell::from(flag), |n| Ok(n != 0));
in_a_cell!(char, |c: char| c as Cell, character);

fn character(n: Cell) -> Result<char> {
    char::from_u32(n as u32).ok_or_else(|| unfit(format!("{n} is no character")))
}

impl IntoRetro for f64 {
    fn push(self, exchange: &mut Exchange) -> Result<()> {
        exchange.push_float(self)
    }
}

impl FromRetro for f64 {
    fn pop(exchange: &mut Exchange) -> Result<Self> {
        exchange.pop_float()
    }
}

impl IntoElement for str {
    fn lay(&self, exchange: &mut Exchange, cells: &mut Vec<Cell>) -> Result<()> {
        exchange.lay_text(self).map(|reference| cells.extend(reference))
    }
}

impl<T: IntoElement> IntoElement for [T] {
    fn lay(&self, exchange: &mut Exchange, cells: &mut Vec<Cell>) -> Result<()> {
        let mut values = Vec::with_capacity(self.len());
        self.iter().try_for_each(|value| value.lay(exchange, &mut values))?;
        exchange.lay_array(&values, self.len()).map(|reference| cells.extend(reference))
    }
}

/// Implements both traits for a type that leads to an element, given how to get to that.
macro_rules! leads_to_element {
    ([$($generics:tt)*] $type:ty, $element:expr) => {
        impl<$($generics)*> IntoElement for $type {
            fn lay(&self, exchange: &mut Exchange, cells: &mut Vec<Cell>) -> Result<()> {
                $element(self).lay(exchange, cells)
            }
        }

        impl<$($generics)*> IntoRetro for $type {
            fn push(self, exchange: &mut Exchange) -> Result<()> {
                let mut cells = Vec::new();
                $element(&self).lay(exchange, &mut cells)?;
                cells.into_iter().try_for_each(|cell| exchange.push(cell))
            }
        }
    };
}

leads_to_element!([] String, String::as_str);
leads_to_element!([T: IntoElement] Vec<T>, Vec::as_slice);
leads_to_element!([T: IntoElement, const N: usize] [T; N], <[T; N]>::as_slice);
leads_to_element!([T: IntoElement + ?Sized] &T, std::ops::Deref::deref);

impl FromElement for String {
    fn width(exchange: &Exchange) -> usize {
        exchange.reference_width()
    }

    fn read(exchange: &mut Exchange, reference: &[Cell]) -> Result<Self> {
        exchange.read_text(reference)
    }
}

impl<T: FromElement> FromElement for Vec<T> {
    fn width(exchange: &Exchange) -> usize {
        exchange.reference_width()
    }

    fn read(exchange: &mut Exchange, reference: &[Cell]) -> Result<Self> {
        let width = T::width(exchange);
        let cells = exchange.read_array(reference, width)?;
        cells.chunks(width).map(|value| T::read(exchange, value)).collect()
    }
}

impl FromRetro for String {
    fn pop(exchange: &mut Exchange) -> Result<Self> {
        exchange.pop_reference().and_then(|reference| Self::read(exchange, &reference))
    }
}

impl<T: FromElement> FromRetro for Vec<T> {
    fn pop(exchange: &mut Exchange) -> Result<Self> {
        exchange.pop_reference().and_then(|reference| Self::read(exchange, &reference))
    }
}

impl IntoRetro for () {
    fn push(self, _: &mut Exchange) -> Result<()> {
        Ok(())
    }
}

impl FromRetro for () {
    fn pop(_: &mut Exchange) -> Result<Self> {
        Ok(())
    }
}

/// Implements both traits for a tuple, and then for each shorter one.
macro_rules! tuples {
    () => {};
    ($First:ident $first:ident $($Rest:ident $rest:ident)*) => {
        impl<$First: IntoRetro, $($Rest: IntoRetro),*> IntoRetro for ($First, $($Rest,)*) {
            fn push(self, exchange: &mut Exchange) -> Result<()> {
                let ($first, $($rest,)*) = self;
                $first.push(exchange)?;
                ($($rest,)*).push(exchange)
            }
        }

        impl<$First: FromRetro, $($Rest: FromRetro),*> FromRetro for ($First, $($Rest,)*) {
            fn pop(exchange: &mut Exchange) -> Result<Self> {
                let ($($rest,)*) = FromRetro::pop(exchange)?;
                Ok(($First::pop(exchange)?, $($rest,)*))
            }
        }

        tuples!($($Rest $rest)*);
    };
}

tuples!(A a B b C c D d E e F f G g H h);
