use anyhow::Result;
use clap::Args;
use serde_json::{Map, Value, json};
use wa_core::{Index, Shards};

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
        let figures = figures(self.source.load_corpus()?.shards());
        write::print(if self.json { format!("{figures:#}\n") } else { as_lines(&figures, "") })
    }
}

fn figures(shards: &Shards) -> Value {
    let (each, options) =
        (Vec::from_iter(shards.indexes().iter().map(Index::stats)), shards.options());
    let sum = |parts: &[(String, usize)]| parts.iter().map(|(_, bytes)| bytes).sum::<usize>();
    let mut parts = totals(each.iter().flat_map(|stats| &stats.engine_parts));
    let others = totals(each.iter().flat_map(|stats| &stats.other_parts));
    let (engine, rest) = (sum(&parts), sum(&others));
    parts.push(("engine".into(), engine));
    parts.extend(others);
    parts.push(("total".into(), engine + rest));
    // What belongs to one text is null for a folder, and so is an engine that not all shards have.
    let alone = shards.folder().is_none().then(|| &each[0]);
    let kind = each[0].engine.filter(|_| each.iter().all(|stats| stats.engine == each[0].engine));

    // An empty text gives no finite number, which becomes null.
    let per_symbol = |bytes| json!((1e3 * bytes as f64 / shards.text_len() as f64).round() / 1e3);
    let by_part: Map<_, _> =
        parts.iter().map(|(name, bytes)| (name.replace('-', "_"), per_symbol(*bytes))).collect();
    let mut figures = json!({
        "records": shards.record_starts().last(),
        "documents": shards.document_starts().last(),
        "alphabet": options.alphabet.to_string(),
        "keep_case": options.keep_case,
        "strands": if options.forward_only { 1 } else { 2 },
        "symbols": shards.text_len(),
        "distinct_symbols": shards.distinct_symbols(),
        "engine": kind.map(|engine| engine.to_string()),
        "position_bits": each.iter().map(|stats| stats.position_bits).max(),
        "bwt_runs": alone.map(|stats| stats.bwt_runs),
        "irreducible_sum": alone.map(|stats| stats.irreducible_sum),
        "irreducible_bound": alone.map(|stats| stats.irreducible_bound),
        "anchors": alone.and_then(|stats| stats.anchors),
        "bytes": parts.last().map(|(_, total)| total),
        "bytes_per_symbol": by_part,
    });
    if alone.is_none() {
        figures["shards"] = each.len().into();
    }
    figures
}

/// The bytes of the parts of each name, in the order in which the names first come.
fn totals<'a>(parts: impl Iterator<Item = &'a (String, usize)>) -> Vec<(String, usize)> {
    let mut totals = Vec::<(String, usize)>::new();
    for part in parts {
        match totals.iter_mut().find(|total| total.0 == part.0) {
            Some(total) => total.1 += part.1,
            None => totals.push(part.clone()),
        }
    }
    totals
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
