//! Groups as a graph, in which each member is joined to each of the group's products.

mod graphml;
mod layout;
mod model;
mod picture;

use super::LabelledAnswer;
use crate::layers::driver::tools::text_table::aligned;
use crate::layers::runners::whole_file;
use anyhow::{Result, ensure};
use model::{Graph, Groups, Sizes};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Graphs")]
pub struct GraphArgs {
    /// Keep the K-core: the largest part in which every user and product has K neighbours [default: 1]
    #[arg(long, value_name = "K")]
    core: Option<u32>,
    /// Draw at most N of its users and products [default: 500]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=5000))]
    nodes: Option<u32>,
    /// Also write the whole core as GraphML, for Gephi
    #[arg(long, value_name = "FILE")]
    graphml: Option<PathBuf>,
}

impl GraphArgs {
    pub fn is_given(&self) -> bool {
        self.core.is_some() || self.nodes.is_some() || self.graphml.is_some()
    }

    pub(super) fn draw(
        &self,
        title: &str,
        result: &LabelledAnswer,
        memory: usize,
        statistics: &mut String,
    ) -> Result<String> {
        let groups = Groups::read(result, memory)?;
        let k = self.core.unwrap_or(1);
        let core_numbers = groups.graph.core_numbers();
        let deepest = core_numbers.iter().copied().max().unwrap_or(0);
        ensure!(
            k <= deepest,
            "the {k}-core is empty; the deepest is --core {deepest}"
        );
        let core = groups.graph.part(
            &core_numbers
                .iter()
                .map(|&number| number >= k)
                .collect::<Vec<_>>(),
        );
        let line = |name: &str, value: String| vec![name.into(), value];
        *statistics = aligned(&[
            line("groups", groups.users.values().sum::<u64>().to_string()),
            line("users in a group", spread(&groups.users)),
            line("products in a group", spread(&groups.products)),
            line("graph", census(&groups.graph)),
            line("deepest core", deepest.to_string()),
            line(&format!("{k}-core"), census(&core)),
        ]);
        if let Some(path) = &self.graphml {
            whole_file::write_to(Some(path), |file| graphml::write(&core, file))?;
        }
        picture::draw(title, &groups, &core, k, self.nodes.unwrap_or(500) as usize)
    }
}

fn census(graph: &Graph) -> String {
    let products = graph.nodes.iter().filter(|node| node.is_product).count();
    let users = graph.nodes.len() - products;
    let likes = graph.edges().count();
    let components = graph.components().len();
    format!("users {users}, products {products}, likes {likes}, components {components}")
}

fn spread(sizes: &Sizes) -> String {
    let groups: u64 = sizes.values().sum();
    let nth = |place: u64| {
        let mut passed = 0;
        sizes.iter().find_map(|(&size, count)| {
            passed += count;
            (passed > place).then_some(size as f64)
        })
    };
    let [least, lower, upper, most] =
        [0, (groups - 1) / 2, groups / 2, groups - 1].map(|place| nth(place).unwrap_or(0.0));
    let mean = sizes
        .iter()
        .map(|(&size, &count)| size as f64 * count as f64)
        .sum::<f64>()
        / groups as f64;
    format!(
        "least {least}, median {}, mean {mean:.2}, most {most}",
        (lower + upper) / 2.0
    )
}
