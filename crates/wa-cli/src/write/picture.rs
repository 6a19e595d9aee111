//! A small suffix tree as terminal text or as Graphviz DOT.

use std::fmt::Write;

use anyhow::Result;
use wa_core::{Alphabet, Index, Node};

/// The most symbols shown on one edge.
const MAX_LABEL_LEN: usize = 24;

/// A node, and the edge above it.
struct Item {
    parent: usize,
    level: usize,
    is_last_child: bool,
    edge: String,
    /// Where a leaf's suffix starts.
    position: Option<usize>,
    depth: usize,
    mark: Mark,
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    None,
    Path,
    Locus,
}

/// The nodes of a tree in preorder, with the path to one of them marked.
pub(crate) struct Picture(Vec<Item>);

impl Picture {
    pub(crate) fn new(index: &Index, root: Node<'_>, locus: Option<Node<'_>>) -> Result<Self> {
        let item = |node: Node<'_>| {
            Ok(Item {
                parent: node.parent().map_or(0, Node::id),
                level: node.level(),
                is_last_child: node.next_sibling().is_none(),
                edge: edge_label(index, node)?,
                position: node.is_leaf().then(|| node.label().start),
                depth: node.depth(),
                mark: if Some(node) == locus { Mark::Locus } else { Mark::None },
            })
        };
        let mut items = root.preorder().map(item).collect::<Result<Vec<_>>>()?;
        for above in std::iter::successors(locus, |node| node.parent()).skip(1) {
            items[above.id()].mark = Mark::Path;
        }
        Ok(Self(items))
    }

    /// One line a node. A leaf shows its position, and the marked path is drawn in heavy lines.
    pub(crate) fn to_text(&self) -> Result<String> {
        let mut text = String::from("root\n");
        let mut margin = Vec::new();
        for item in &self.0[1..] {
            margin.truncate(item.level - 1);
            let branch = match (item.is_last_child, item.mark) {
                (false, Mark::None) => "├─",
                (true, Mark::None) => "└─",
                (false, _) => "┝━",
                (true, _) => "┕━",
            };
            write!(text, "{}{branch} {}", margin.concat(), item.edge)?;
            if let Some(position) = item.position {
                write!(text, " [{position}]")?;
            }
            if item.mark == Mark::Locus {
                write!(text, " <- locus, depth {}", item.depth)?;
            }
            text.push('\n');
            margin.push(if item.is_last_child { "   " } else { "│  " });
        }
        Ok(text)
    }

    /// Leaves are boxes that show their positions, and other nodes are circles that show their depths.
    pub(crate) fn to_dot(&self) -> Result<String> {
        const MARKED: &str = ", color=\"#d55e00\", penwidth=2.5";
        let mut dot = String::from(
            "digraph suffix_tree {\n  rankdir=LR; ordering=out; nodesep=0.15;\n  \
             node [fontname=Helvetica, shape=circle, width=0.35, height=0.3, margin=0.03];\n  \
             edge [fontname=Courier, arrowhead=none];\n",
        );
        for (id, item) in self.0.iter().enumerate() {
            let line = if item.mark == Mark::None { "" } else { MARKED };
            let fill =
                if item.mark == Mark::Locus { ", style=filled, fillcolor=\"#ffd9b3\"" } else { "" };
            match item.position {
                Some(position) => {
                    writeln!(dot, "  {id} [label={position}, shape=box{line}{fill}];")?
                }
                None => writeln!(dot, "  {id} [label={}{line}{fill}];", item.depth)?,
            }
            if id > 0 {
                let label =
                    item.edge.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
                writeln!(dot, "  {} -> {id} [label=\"{label}\"{line}];", item.parent)?;
            }
        }
        Ok(dot + "}\n")
    }
}

/// The symbols on the edge above `node`, up to the first separator, `#`, or the terminator, `$`.
fn edge_label(index: &Index, node: Node<'_>) -> Result<String> {
    let has_tokens = index.options().alphabet == Alphabet::Tokens;
    let mut shown = Vec::new();
    for position in node.edge_label() {
        let symbol = index.symbols(position..index.text_len())?.next().flatten();
        shown.push(match symbol.map(|symbol| (symbol, u8::try_from(symbol))) {
            None if position == index.text_len() => "$".into(),
            None => "#".into(),
            Some(_) if shown.len() == MAX_LABEL_LEN => "…".into(),
            Some((_, Ok(byte))) if !has_tokens => match byte {
                b'$' | b'#' => format!("\\{}", char::from(byte)),
                b'"' | b'\'' => char::from(byte).into(),
                b' ' => "␣".into(),
                _ => byte.escape_ascii().to_string(),
            },
            Some((token, _)) => token.to_string(),
        });
        if symbol.is_none() || shown.len() > MAX_LABEL_LEN {
            break;
        }
    }
    Ok(shown.join(if has_tokens { " " } else { "" }))
}
