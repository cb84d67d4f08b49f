//! The graph as GraphML.

use super::model::Graph;
use crate::layers::driver::tools::text_table::printable;
use anyhow::{Context, Result};
use std::io::{self, BufWriter, Write};

const OPENING: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="label" for="node" attr.name="label" attr.type="string"/>
<key id="kind" for="node" attr.name="kind" attr.type="string"/>
<key id="core" for="node" attr.name="core" attr.type="int"/>
<graph id="likes" edgedefault="undirected">"#;

pub fn write(graph: &Graph, file: &mut dyn Write) -> Result<()> {
    write_buffered(graph, BufWriter::new(file)).context("cannot write the GraphML")
}

fn write_buffered(graph: &Graph, mut out: impl Write) -> io::Result<()> {
    writeln!(out, "{OPENING}")?;
    // A user and a product may have one name, so ids are numbers.
    for (id, (node, core)) in graph.nodes.iter().zip(graph.core_numbers()).enumerate() {
        let label = htmlize::escape_text(printable(&node.name, usize::MAX));
        let kind = if node.is_product { "product" } else { "user" };
        writeln!(
            out,
            r#"<node id="n{id}"><data key="label">{label}</data><data key="kind">{kind}</data><data key="core">{core}</data></node>"#
        )?;
    }
    graph.edges().try_for_each(|(user, product)| {
        writeln!(out, r#"<edge source="n{user}" target="n{product}"/>"#)
    })?;
    writeln!(out, "</graph>\n</graphml>")?;
    out.flush()
}
