//! Tables and figures, as `docs/performance.md` shows them.

/// The first column is aligned left and the others right. A short row ends in empty cells.
pub fn print_table(columns: &[&str], mut rows: Vec<Vec<String>>) {
    rows.insert(0, columns.iter().map(ToString::to_string).collect());
    rows.iter_mut().for_each(|row| row.resize(columns.len(), String::new()));
    let widest = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let widths: Vec<_> = (0..columns.len()).map(widest).collect();
    let mut rule: Vec<_> = widths.iter().map(|width| "-".repeat(width - 1) + ":").collect();
    rule[0] = "-".repeat(widths[0]);
    rows.insert(1, rule);
    for row in rows {
        let rest =
            row.iter().zip(&widths).skip(1).map(|(cell, width)| format!(" {cell:>width$} |"));
        println!("| {:width$} |{}", row[0], rest.collect::<String>(), width = widths[0]);
    }
    println!();
}

pub fn figure(value: f64) -> String {
    match value {
        ..20.0 => format!("{value:.2}"),
        ..100.0 => format!("{value:.1}"),
        _ => grouped(value.round() as u64),
    }
}

pub fn grouped(n: u64) -> String {
    if n < 1000 { n.to_string() } else { format!("{},{:03}", grouped(n / 1000), n % 1000) }
}
