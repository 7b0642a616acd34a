//! Tables and figures, as `docs/performance.md` shows them.

/// A column of figures is aligned right, and any other left.
pub fn table(columns: &[impl AsRef<str>], rows: Vec<Vec<String>>) -> String {
    let mut lines = vec![String::from("|"); rows.len() + 2];
    for (index, title) in columns.iter().map(AsRef::as_ref).enumerate() {
        let cells: Vec<_> = rows.iter().map(|row| row[index].as_str()).collect();
        let width = cells.iter().fold(title.len(), |width, cell| width.max(cell.chars().count()));
        let has_figures = cells.iter().all(|cell| !cell.contains(char::is_alphabetic));
        let rule = "-".repeat(width - 1) + if has_figures { ":" } else { "-" };
        for (line, cell) in lines.iter_mut().zip([title, &rule].into_iter().chain(cells)) {
            *line += &match has_figures {
                true => format!(" {cell:>width$} |"),
                false => format!(" {cell:width$} |"),
            };
        }
    }
    lines.join("\n") + "\n"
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
