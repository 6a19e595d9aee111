//! A small suffix tree as terminal text or as Graphviz DOT.

use std::fmt::Write;

use anyhow::Result;
use wa_core::{Alphabet, Index, Node};

/// The most symbols shown on one edge.
const MAX_LABEL_LEN: usize = 24;

/// A tree, with the path to one of its nodes marked.
pub(crate) struct Picture<'a> {
    index: &'a Index,
    root: Node<'a>,
    /// The locus, and then the nodes above it.
    path: Vec<Node<'a>>,
}

impl<'a> Picture<'a> {
    pub(crate) fn new(index: &'a Index, root: Node<'a>, locus: Option<Node<'a>>) -> Self {
        Self { index, root, path: std::iter::successors(locus, |node| node.parent()).collect() }
    }

    /// One line a node. A leaf shows its position, and the marked path is drawn in heavy lines.
    pub(crate) fn to_text(&self) -> Result<String> {
        let mut text = String::from("root\n");
        let mut margin = Vec::new();
        for node in self.root.preorder().skip(1) {
            margin.truncate(node.level() - 1);
            let is_last_child = node.next_sibling().is_none();
            let branch = match (is_last_child, self.path.contains(&node)) {
                (false, false) => "├─",
                (true, false) => "└─",
                (false, true) => "┝━",
                (true, true) => "┕━",
            };
            write!(text, "{}{branch} {}", margin.concat(), edge_label(self.index, node)?)?;
            if node.is_leaf() {
                write!(text, " [{}]", node.label().start)?;
            }
            if self.path.first() == Some(&node) {
                write!(text, " <- locus, depth {}", node.depth())?;
            }
            text.push('\n');
            margin.push(if is_last_child { "   " } else { "│  " });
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
        for node in self.root.preorder() {
            let (id, is_locus) = (node.id(), self.path.first() == Some(&node));
            let line = if self.path.contains(&node) { MARKED } else { "" };
            let fill = if is_locus { ", style=filled, fillcolor=\"#ffd9b3\"" } else { "" };
            let (shown, shape) = if node.is_leaf() {
                (node.label().start, ", shape=box")
            } else {
                (node.depth(), "")
            };
            writeln!(dot, "  {id} [label={shown}{shape}{line}{fill}];")?;
            if let Some(parent) = node.parent() {
                let edge = edge_label(self.index, node)?;
                let label = edge.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
                writeln!(dot, "  {} -> {id} [label=\"{label}\"{line}];", parent.id())?;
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
