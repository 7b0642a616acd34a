//! Small images and real sources, from which the checks' seeds are made.

use nga_host::{Cell, Image};
use retro_bootstrap::stages::witness::{Witness, stage0};
use retro_source::Dialect;
use retro_source::Source;
use retro_source::plan::Plan;

use super::twins::checkout;

/// A kernel of a few dozen cells, with names that would harm a terminal or a page.
pub const TINY_KERNEL: &str = "~~~
i liju\nr main\nr newest\nd 1536\nd 202101
: main\ni lica\nr <script>\ni lifezr\nr count\ni liju\nr main
: <script>\ni lililist\nd 7\nr text\nr count\ni re
: count\nd 0
: text\ns a \x1b[2J\u{9b} & </td>
: \x1b[1m\n* 3
D interpret main main\nD class:data <script> main
: newest\nD </title> count <script>
~~~";

/// Words that the bare kernel can compile. The last line hides `b`.
pub const TINY_LIBRARY: &str = "~~~
:a #1 [ dup [ #2 + ] call ] if repeat 0; #1 - again ;
:b &a &Heap fetch ;
:a a b $x ;
&Dictionary fetch fetch fetch &Dictionary fetch store
~~~";

pub fn plan() -> Plan {
    Plan::of_dialect(&checkout(), Dialect::DEFAULT).unwrap()
}

/// A bare kernel, from a file with a harmful name.
pub fn assembled(kernel: &str) -> Witness {
    let mut plan = plan();
    (plan.kernel, plan.extend) = (vec![Source::new("<script>\x1b", kernel)], Vec::new());
    stage0(&plan).unwrap()
}

/// The real kernel, extended with this text alone.
pub fn extended(library: &str) -> Witness {
    let mut plan = plan();
    plan.extend = vec![Source::new("library.retro", library)];
    stage0(&plan).unwrap()
}

/// An image in another style: names lie `offset` cells into their headers, and a call skips each
/// string and quotation. The word numbered `grown` has a cell more.
pub fn foreign(offset: usize, count: usize, grown: Option<usize>) -> Image {
    let mut cells = vec![1793, -1, 0, 0, 202_101, 8, 10];
    cells.resize(1536, 0);
    let mut last = 5;
    for index in 0..count {
        let name = if index == 0 { "interpret".into() } else { format!("w{index}\x1b[2J") };
        let (header, xt) = (cells.len(), (cells.len() + offset + name.len() + 1) as Cell);
        cells.extend([cells[2], xt, 5]);
        cells.resize(header + offset, 0);
        cells.extend(name.bytes().map(Cell::from).chain([0]));
        cells.extend((grown == Some(index)).then_some(2));
        let at = cells.len() as Cell;
        cells.extend([2049, 5, 104, 105, 0, 1, at + 2]);
        cells.extend([2049, 5, 2049, last, 1, 2000, 10, 1, at + 9, 1, last, 10]);
        (cells[2], last) = (header as Cell, xt);
    }
    cells[3] = cells.len() as Cell;
    cells.push(0);
    Image::new(cells)
}
