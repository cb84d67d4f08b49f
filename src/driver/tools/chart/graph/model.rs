//! The graph itself: reading it, its cores and its components.

use crate::layers::driver::tools::answer::list_items;
use crate::layers::driver::tools::chart::LabelledAnswer;
use anyhow::{Result, ensure};
use hashbrown::{HashMap, HashSet};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node {
    pub is_product: bool,
    pub name: Vec<u8>,
}

/// Nodes are in order of kind and name, so that nothing depends on the order of the answer's rows.
pub struct Graph {
    pub nodes: Vec<Node>,
    pub neighbours: Vec<Vec<usize>>,
}

/// How many groups there are of each size.
pub type Sizes = BTreeMap<usize, u64>;

pub struct Groups {
    pub graph: Graph,
    pub users: Sizes,
    pub products: Sizes,
}

/// The number of each node in `list`. One that is new gets the next number.
fn number_nodes(list: &[u8], is_product: bool, numbers: &mut HashMap<Node, u32>) -> Vec<u32> {
    let number = |name| {
        let next = numbers.len() as u32;
        *numbers.entry(Node { is_product, name }).or_insert(next)
    };
    list_items(list).into_iter().map(number).collect()
}

impl Groups {
    pub(super) fn read(result: &LabelledAnswer, memory: usize) -> Result<Self> {
        // The bytes that a node and an edge take at the most, in the graph and its core together.
        const NODE: usize = 300;
        const EDGE: usize = 64;
        let mut numbers = HashMap::<Node, u32>::new();
        let mut edges = HashSet::<(u32, u32)>::new();
        let mut users = Sizes::new();
        let mut products = Sizes::new();
        result.read(&mut |fields| {
            let members = number_nodes(fields[0], false, &mut numbers);
let liked = number_nodes(fields[1], true, &mut numbers);
*users.entry(members.len()).or_default() += 1;
*products.entry(liked.len()).or_default() += 1;
for user in members {
edges.extend(liked.iter().map(|&product| (user, product)));
ensure!(numbers.len() * NODE + edges.len() * EDGE <= memory, "the graph does not fit in memory; raise --memory, or ask the job for fewer groups");
}
Ok(())
})?;
        let mut nodes: Vec<(Node, u32)> = numbers.into_iter().collect();
        nodes.sort_unstable();
        let mut places = vec![0; nodes.len()];
        for (place, (_, number)) in nodes.iter().enumerate() {
            places[*number as usize] = place;
        }
        let mut neighbours = vec![Vec::new(); nodes.len()];
        for (user, product) in edges {
            let user = places[user as usize];
            let product = places[product as usize];
            neighbours[user].push(product);
            neighbours[product].push(user);
        }
        for list in &mut neighbours {
            list.sort_unstable();
        }
        let graph = Graph {
            nodes: nodes.into_iter().map(|(node, _)| node).collect(),
            neighbours,
        };
        Ok(Self {
            graph,
            users,
            products,
        })
    }
}

impl Graph {
    /// Each as (user, product).
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        let users = self
            .neighbours
            .iter()
            .enumerate()
            .filter(|(node, _)| !self.nodes[*node].is_product);
        users.flat_map(|(user, products)| products.iter().map(move |&product| (user, product)))
    }

    /// For each node, the greatest K whose K-core holds it.
    pub fn core_numbers(&self) -> Vec<u32> {
        let mut degrees: Vec<u32> = self
            .neighbours
            .iter()
            .map(|list| list.len() as u32)
            .collect();
        let mut weakest: BinaryHeap<_> = degrees
            .iter()
            .zip(0..)
            .map(|(&degree, node)| Reverse((degree, node)))
            .collect();
        while let Some(Reverse((degree, node))) = weakest.pop() {
            if degree == degrees[node] {
                for &other in &self.neighbours[node] {
                    if degrees[other] > degree {
                        degrees[other] -= 1;
                        weakest.push(Reverse((degrees[other], other)));
                    }
                }
            }
        }
        degrees
    }

    /// The graph of the nodes that are `kept`.
    pub fn part(&self, kept: &[bool]) -> Self {
        let old: Vec<usize> = (0..self.nodes.len()).filter(|&node| kept[node]).collect();
        let renumbered = |list: &[usize]| {
            list.iter()
                .filter_map(|node| old.binary_search(node).ok())
                .collect()
        };
        Self {
            nodes: old.iter().map(|&node| self.nodes[node].clone()).collect(),
            neighbours: old
                .iter()
                .map(|&node| renumbered(&self.neighbours[node]))
                .collect(),
        }
    }

    pub fn components(&self) -> Vec<Vec<usize>> {
        let mut seen = vec![false; self.nodes.len()];
        let component = |first: usize| {
            let mut is_new = |node: &usize| !std::mem::replace(&mut seen[*node], true);
            let mut members = vec![Some(first).filter(&mut is_new)?];
            let mut visited = 0;
            while let Some(&node) = members.get(visited) {
                members.extend(self.neighbours[node].iter().copied().filter(&mut is_new));
                visited += 1;
            }
            Some(members)
        };
        (0..self.nodes.len()).filter_map(component).collect()
    }
}
