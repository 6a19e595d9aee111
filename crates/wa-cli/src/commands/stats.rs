use anyhow::Result;
use clap::Args;
use serde_json::{Map, Value, json};
use wa_core::Index;

use crate::source::Source;
use crate::write;

const EXAMPLES: &str = "\
Examples:
  wa stats genome.wa
  wa stats genome.fa.gz --json";

/// Describe an index: its records, its repetitiveness, and the size of each part
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Stats {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: Source,
}

impl Stats {
    pub(super) fn run(self) -> Result<()> {
        let figures = figures(&self.source.load()?);
        write::print(if self.json { format!("{figures:#}\n") } else { as_lines(&figures, "") })
    }
}

fn figures(index: &Index) -> Value {
    let (stats, options, records) = (index.stats(), index.options(), index.records());
    let sum = |parts: &[(String, usize)]| parts.iter().map(|(_, bytes)| bytes).sum::<usize>();
    let engine = sum(&stats.engine_parts);
    let mut parts = stats.engine_parts.clone();
    parts.push(("engine".into(), engine));
    parts.extend_from_slice(&stats.other_parts);
    parts.push(("total".into(), engine + sum(&stats.other_parts)));

    // An empty text gives no finite number, which becomes null.
    let per_symbol = |bytes| json!((1e3 * bytes as f64 / stats.text_len as f64).round() / 1e3);
    let by_part: Map<_, _> =
        parts.iter().map(|(name, bytes)| (name.replace('-', "_"), per_symbol(*bytes))).collect();
    json!({
        "records": records.len(),
        "documents": records.document_count(),
        "alphabet": options.alphabet.to_string(),
        "keep_case": options.keep_case,
        "strands": if options.forward_only { 1 } else { 2 },
        "symbols": stats.text_len,
        "distinct_symbols": stats.distinct_symbols,
        "engine": stats.engine.map(|engine| engine.to_string()),
        "position_bits": stats.position_bits,
        "bwt_runs": stats.bwt_runs,
        "irreducible_sum": stats.irreducible_sum,
        "irreducible_bound": stats.irreducible_bound,
        "anchors": stats.anchors,
        "bytes": parts.last().map(|(_, total)| total),
        "bytes_per_symbol": by_part,
    })
}

/// A line for each figure: its path of keys, a tab and its value.
fn as_lines(value: &Value, path: &str) -> String {
    let dot = if path.is_empty() { "" } else { "." };
    match value {
        Value::Object(map) => {
            map.iter().map(|(key, value)| as_lines(value, &format!("{path}{dot}{key}"))).collect()
        }
        Value::String(text) => format!("{path}\t{text}\n"),
        Value::Null => format!("{path}\t.\n"),
        _ => format!("{path}\t{value}\n"),
    }
}
