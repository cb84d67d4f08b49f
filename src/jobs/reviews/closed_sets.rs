//! Finds the closed sets of products that begin with one product, among the users who like it.
//!
//! A closed set holds every product that its users share. Each is reached exactly once, by adding
//! a later product to a smaller closed set without bringing in an earlier one (the LCM method).
//!
//! A lane finds the sets whose second product it owns, or their only one. It has every user of
//! those sets. Of other sets it may lack users, so it neither reports nor follows them.

use crate::api::{Items, Lane, Result, Tally, Text};

#[derive(Clone, Copy)]
pub struct Limits {
    min_users: usize,
    min_products: usize,
    /// The likes that one product's search may look at in one lane.
    work: usize,
}

impl Limits {
    /// A search can be long and find nothing, so the limit on groups bounds its work too.
    pub fn new(min_users: usize, min_products: usize, max_groups: usize) -> Self {
        Self {
            min_users,
            min_products,
            work: max_groups.max(10_000).saturating_mul(500),
        }
    }
}

/// Writing out an id costs about as much as looking at this many likes.
const WORK_PER_ID: usize = 16;

/// A search's users and products, numbered in order.
pub struct Search {
    limits: Limits,
    users: Tally<()>,
    /// With how many users like each.
    products: Tally<u32>,
    /// Each user's products, end to end.
    likes: Vec<u32>,
    ends: Vec<usize>,
}

/// The ids in a set, in order.
#[derive(Clone)]
pub struct Names<'a> {
    numbers: std::slice::Iter<'a, u32>,
    names: &'a [&'a [u8]],
}

impl<'a> Iterator for Names<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        self.numbers
            .next()
            .map(|&number| self.names[number as usize])
    }
}

impl Search {
    pub fn new(limits: Limits) -> Self {
        Self {
            limits,
            users: Tally::default(),
            products: Tally::default(),
            likes: Vec::new(),
            ends: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        self.users.clear();
        self.products.clear();
        self.likes.clear();
        self.ends.clear();
    }

    /// Users come in order, each with their distinct products in order.
    pub fn add_user(&mut self, user: &[u8], products: Items<Text>) {
        if self.users.place(user) < self.ends.len() {
            return;
        }
        self.products.each_place(products, |users, place| {
            *users += 1;
            self.likes.push(place as u32);
        });
        self.ends.push(self.likes.len());
    }

    /// Drops the products that too few users like, numbers the rest in order, and returns their places.
    fn renumber(&mut self) -> Vec<usize> {
        let is_frequent = |&users: &u32| users as usize >= self.limits.min_users;
        let places: Vec<usize> = self
            .products
            .in_order(&mut Vec::new(), is_frequent)
            .collect();
        let mut numbers = vec![None; self.products.len()];
        (0..)
            .zip(&places)
            .for_each(|(number, &place)| numbers[place] = Some(number));
        let mut read = 0;
        let mut kept = 0;
        for end in &mut self.ends {
            for at in read..*end {
                if let Some(number) = numbers[self.likes[at] as usize] {
                    self.likes[kept] = number;
                    kept += 1;
                }
            }
            (read, *end) = (*end, kept);
        }
        places
    }

    /// Reports the users and products of each group. Returns false if the work ran out first.
    pub fn run(
        &mut self,
        first: &[u8],
        lane: Lane,
        mut report: impl FnMut(Names, Names) -> Result<()>,
    ) -> Result<bool> {
        let places = self.renumber();
        let product_names: Vec<&[u8]> = places
            .iter()
            .map(|&place| self.products.text(place))
            .collect();
        let user_names: Vec<&[u8]> = self.users.iter().map(|(user, ..)| user).collect();
        let Ok(first) = product_names.binary_search(&first) else {
            return Ok(true);
        };
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        let likes: Vec<&[u32]> = starts
            .zip(&self.ends)
            .map(|(start, &end)| &self.likes[start..end])
            .collect();
        let mut walk = Walk {
            likes,
            lane,
            product_names: &product_names,
            limits: self.limits,
            work: 0,
            fans: vec![Vec::new(); places.len()],
            seen: Vec::new(),
        };
        let everyone: Vec<u32> = (0..user_names.len() as u32).collect();
        let mut pending = Vec::new();
        if !walk.brings_in_earlier(first as u32, &everyone, &[]) {
            pending.push((first as u32, everyone));
        }
        while let Some((added, users)) = pending.pop() {
            let shared = walk.visit(added, &users, &mut pending);
            if shared.len() >= self.limits.min_products
                && walk.owns(*shared.get(1).unwrap_or(&added))
            {
                walk.work += WORK_PER_ID * (users.len() + shared.len());
                report(
                    Names {
                        numbers: users.iter(),
                        names: &user_names,
                    },
                    Names {
                        numbers: shared.iter(),
                        names: &product_names,
                    },
                )?;
            }
            if walk.work > self.limits.work {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

struct Walk<'a> {
    likes: Vec<&'a [u32]>,
    lane: Lane,
    product_names: &'a [&'a [u8]],
    limits: Limits,
    work: usize,
    /// For each product in `seen`, which of the present users like it.
    fans: Vec<Vec<u32>>,
    seen: Vec<u32>,
}

impl Walk<'_> {
    fn owns(&self, product: u32) -> bool {
        self.lane.owns(self.product_names[product as usize])
    }

    /// Returns all that `users` share, and queues the larger sets that grow from it after `added`.
    fn visit(&mut self, added: u32, users: &[u32], pending: &mut Vec<(u32, Vec<u32>)>) -> Vec<u32> {
        for &user in users {
            self.work += self.likes[user as usize].len();
            for &product in self.likes[user as usize] {
                let fans = &mut self.fans[product as usize];
                if fans.is_empty() {
                    self.seen.push(product);
                }
                fans.push(user);
            }
        }
        let support = |product: u32| self.fans[product as usize].len();
        let mut frequent: Vec<u32> = self
            .seen
            .iter()
            .copied()
            .filter(|&it| support(it) >= self.limits.min_users)
            .collect();
        frequent.sort_unstable();
        let (shared, mut larger): (Vec<u32>, Vec<u32>) =
            frequent.iter().partition(|&&it| support(it) == users.len());
        larger.retain(|&product| product > added);
        for (at, &product) in larger.iter().enumerate() {
            if shared.len() + larger.len() - at < self.limits.min_products
                || self.work > self.limits.work
            {
                break;
            }
            // No set that grows from here gains a product before this one, so its second is settled.
            let second = shared.get(1).map_or(product, |&second| second.min(product));
            if !self.owns(second) {
                continue;
            }
            let fans = std::mem::take(&mut self.fans[product as usize]);
            if !self.brings_in_earlier(product, &fans, &shared) {
                pending.push((product, fans.clone()));
            }
            self.fans[product as usize] = fans;
        }
        self.seen
            .drain(..)
            .for_each(|product| self.fans[product as usize].clear());
        shared
    }

    /// Whether `users` all like a product before `product` that is not in `shared`.
    fn brings_in_earlier(&mut self, product: u32, users: &[u32], shared: &[u32]) -> bool {
        let Some(fewest) = users
            .iter()
            .map(|&user| self.likes[user as usize])
            .min_by_key(|likes| likes.len())
        else {
            return true;
        };
        let earlier = fewest[..fewest.partition_point(|&other| other < product)]
            .iter()
            .rev();
        earlier
            .filter(|other| shared.binary_search(other).is_err())
            .any(|other| {
                users.iter().all(|&user| {
                    self.work += 4;
                    self.likes[user as usize].binary_search(other).is_ok()
                })
            })
    }
}
