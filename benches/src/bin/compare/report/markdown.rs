//! Numbers and tables as Markdown.

/// Three significant digits, or a dash.
pub(super) fn number(value: Option<f64>) -> String {
    match value {
        Some(value) if value > 0.0 => {
            format!("{value:.*}", (2.0 - value.log10().floor()).max(0.0) as usize)
        }
        Some(value) => value.to_string(),
        None => "–".into(),
    }
}

/// A section with a table, or nothing if there are no rows.
pub(super) fn section(title: &str, note: &str, header: &[&str], rows: &[Vec<String>]) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let line = |cells: &Vec<String>| {
        let cells: Vec<_> = cells.iter().map(|cell| cell.replace('|', "\\|")).collect();
        format!("| {} |\n", cells.join(" | "))
    };
    let (rule, body) = ("---|".repeat(header.len()), rows.iter().map(line).collect::<String>());
    format!("\n## {title}\n\n{note}\n\n| {} |\n|{rule}\n{body}", header.join(" | "))
}
