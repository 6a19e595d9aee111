//! A table that is filled one entry at a time, and written as Markdown.

/// Rows and columns stand in the order in which they were first named.
pub(super) struct Table {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// A table whose first columns, with these `titles`, name its rows.
    pub(super) fn new(titles: [&str; 3]) -> Self {
        Self { header: titles.map(String::from).into(), rows: Vec::new() }
    }

    pub(super) fn put(&mut self, row: &[String; 3], column: &str, entry: String) {
        let column = self.header.iter().position(|it| it == column).unwrap_or_else(|| {
            self.header.push(column.into());
            self.header.len() - 1
        });
        let row = self.rows.iter().position(|it| it.starts_with(row)).unwrap_or_else(|| {
            self.rows.push(row.into());
            self.rows.len() - 1
        });
        self.rows.iter_mut().for_each(|row| row.resize(self.header.len(), "–".into()));
        self.rows[row][column] = entry;
    }

    /// A section with the table, or nothing if that has no rows.
    pub(super) fn section(&self, title: &str) -> String {
        if self.rows.is_empty() {
            return String::new();
        }
        let line = |entries: &Vec<String>| {
            let entries = Vec::from_iter(entries.iter().map(|it| it.replace('|', "\\|")));
            format!("| {} |\n", entries.join(" | "))
        };
        let (header, rule) = (line(&self.header), "---|".repeat(self.header.len()));
        format!(
            "\n## {title}\n\n{header}|{rule}\n{}",
            String::from_iter(self.rows.iter().map(line))
        )
    }
}

/// A whole number, or at least three significant digits.
pub(super) fn number(value: f64) -> String {
    let is_whole = (value - value.round()).abs() < 1e-9;
    let decimals = if is_whole { 0.0 } else { 2.0 - value.abs().log10().floor() };
    format!("{value:.*}", decimals.max(0.0) as usize)
}
