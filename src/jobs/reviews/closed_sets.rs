//! Finds the closed sets of products that begin with one product, among the users who like it.
//!
//! A closed set holds every product that its users share. Each is reached exactly once, by adding
//! a later product to a smaller closed set without bringing in an earlier one (the LCM method).
//!
//! A lane finds the sets whose second product it owns, or their only one. It has every user of
//! those sets. Of other sets it may lack users, so it neither reports nor follows them.

use super::like_graph::{LikeGraph, Names, NumberedGraph, Product, User};
use crate::api::{Lane, Result};

#[derive(Clone, Copy)]
pub struct Limits {
    min_users: usize,
    min_products: usize,
    /// The likes that one product's search may look at in one lane.
    max_work: usize,
}

impl Limits {
    /// A search can be long and find nothing, so the limit on groups bounds its work too.
    pub fn new(min_users: usize, min_products: usize, max_groups: u64) -> Self {
        let max_work = max_groups.max(10_000).saturating_mul(WORK_PER_GROUP);
        Self {
            min_users,
            min_products,
            max_work: usize::try_from(max_work).unwrap_or(usize::MAX),
        }
    }
}

// Work is counted in likes that are looked at.
const WORK_PER_GROUP: u64 = 500;
const WORK_PER_WRITTEN_ID: usize = 16;
const WORK_PER_LOOKUP: usize = 4;

/// Reports the users and products of each set that begins with `first`. Returns false if the work ran out.
pub fn search(
    graph: &mut LikeGraph,
    first: &[u8],
    lane: Lane,
    limits: Limits,
    mut report: impl FnMut(Names, Names) -> Result<()>,
) -> Result<bool> {
    let graph = graph.numbered(limits.min_users);
    let Some(first) = graph.product_named(first) else {
        return Ok(true);
    };
    let mut walk = Walk::new(&graph, lane, limits);
    let everyone = graph.all_users();
    if !walk.brings_in_earlier(first, &everyone, &[]) {
        walk.pending.push(Branch {
            added: first,
            users: everyone,
        });
    }
    while let Some(Branch { added, users }) = walk.pending.pop() {
        let shared = walk.visit(added, &users);
        let second_or_only = *shared.get(1).unwrap_or(&added);
        if shared.len() >= limits.min_products && walk.owns(second_or_only) {
            walk.work += WORK_PER_WRITTEN_ID * (users.len() + shared.len());
            report(graph.user_names(&users), graph.product_names(&shared))?;
        }
        if walk.is_out_of_work() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A closed set that is yet to be visited: the product that led to it, and its users.
struct Branch {
    added: Product,
    users: Vec<User>,
}

struct Walk<'a> {
    graph: &'a NumberedGraph<'a>,
    lane: Lane,
    limits: Limits,
    work: usize,
    pending: Vec<Branch>,
    /// The products that any user of the set being visited likes.
    seen: Vec<Product>,
    /// For each product, which of those users like it.
    fans: Vec<Vec<User>>,
}

impl<'a> Walk<'a> {
    fn new(graph: &'a NumberedGraph<'a>, lane: Lane, limits: Limits) -> Self {
        Self {
            graph,
            lane,
            limits,
            work: 0,
            pending: Vec::new(),
            seen: Vec::new(),
            fans: vec![Vec::new(); graph.product_count()],
        }
    }

    fn owns(&self, product: Product) -> bool {
        self.lane.owns(self.graph.name_of(product))
    }

    fn is_out_of_work(&self) -> bool {
        self.work > self.limits.max_work
    }

    /// Returns all that `users` share, and queues the larger sets that grow from it after `added`.
    fn visit(&mut self, added: Product, users: &[User]) -> Vec<Product> {
        self.gather_fans(users);
        let fan_count = |product: Product| self.fans[product as usize].len();
        let has_enough_fans = |&product: &Product| fan_count(product) >= self.limits.min_users;
        let mut frequent = Vec::from_iter(self.seen.iter().copied().filter(has_enough_fans));
        frequent.sort_unstable();
        let (shared, mut additions): (Vec<Product>, Vec<Product>) = frequent
            .iter()
            .partition(|&&product| fan_count(product) == users.len());
        additions.retain(|&product| product > added);
        self.queue_branches(&shared, &additions);
        for product in self.seen.drain(..) {
            self.fans[product as usize].clear();
        }
        shared
    }

    fn gather_fans(&mut self, users: &[User]) {
        for &user in users {
            let likes = self.graph.likes_of(user);
            self.work += likes.len();
            for &product in likes {
                let fans = &mut self.fans[product as usize];
                if fans.is_empty() {
                    self.seen.push(product);
                }
                fans.push(user);
            }
        }
    }

    /// Queues the set that each of `additions` makes of `shared`, if this is the one way to it.
    fn queue_branches(&mut self, shared: &[Product], additions: &[Product]) {
        for (passed, &product) in additions.iter().enumerate() {
            let largest_size = shared.len() + additions.len() - passed;
            if largest_size < self.limits.min_products || self.is_out_of_work() {
                break;
            }
            // No set that grows from here gains a product before this one, so its second is settled.
            let second = shared.get(1).map_or(product, |&second| second.min(product));
            if !self.owns(second) {
                continue;
            }
            let fans = std::mem::take(&mut self.fans[product as usize]);
            if !self.brings_in_earlier(product, &fans, shared) {
                self.pending.push(Branch {
                    added: product,
                    users: fans.clone(),
                });
            }
            self.fans[product as usize] = fans;
        }
    }

    /// Whether `users` all like a product before `product` that is not in `shared`.
    fn brings_in_earlier(&mut self, product: Product, users: &[User], shared: &[Product]) -> bool {
        // What they all like is among the likes of any one of them.
        let likes = users.iter().map(|&user| self.graph.likes_of(user));
        let Some(fewest) = likes.min_by_key(|likes| likes.len()) else {
            return true;
        };
        let earlier = &fewest[..fewest.partition_point(|&other| other < product)];
        earlier
            .iter()
            .rev()
            .any(|other| shared.binary_search(other).is_err() && self.all_like(users, *other))
    }

    #[inline(always)]
    fn all_like(&mut self, users: &[User], product: Product) -> bool {
        users.iter().all(|&user| {
            self.work += WORK_PER_LOOKUP;
            self.graph.likes_of(user).binary_search(&product).is_ok()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::{ByteSlice, TextList};

    /// Users and products are one character each, and every user likes `first`.
    fn sets(first: &[u8], likes: &[(&str, &str)], lanes: usize) -> Vec<String> {
        let mut found = Vec::new();
        for lane in super::super::lanes(lanes) {
            let mut graph = LikeGraph::default();
            for (user, products) in likes {
                let mut list = TextList::default();
                for product in products.as_bytes().chunks(1) {
                    list.push(product);
                }
                graph.add_user(user.as_bytes(), list.items()).unwrap();
            }
            let report = |users: Names, products: Names| {
                let set = [bstr::concat(users), bstr::concat(products)].concat();
                found.push(set.as_bstr().to_string());
                Ok(())
            };
            assert!(search(&mut graph, first, lane, Limits::new(2, 2, 100), report).unwrap());
        }
        found.sort();
        found
    }

    #[test]
    fn each_closed_set_is_found_once_under_its_first_product() {
        let likes = [("1", "abcd"), ("2", "abc"), ("3", "bcd"), ("4", "bd")];
        for lanes in [1, 3] {
            // 1 and 2 share b and c, but also a, so their set is not one of b's.
            assert_eq!(sets(b"b", &likes, lanes), ["123bc", "134bd", "13bcd"]);
            assert_eq!(sets(b"a", &likes[..2], lanes), ["12abc"]);
        }
    }
}
