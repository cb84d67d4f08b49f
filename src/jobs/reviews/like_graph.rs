//! Some users and their likes, with every id turned into a small number for job 3's search.

use crate::api::*;

/// Users and products are numbered from 0, in the order of their ids.
pub type User = u32;
pub type Product = u32;

/// Gathers users and their likes. One serves many searches, and keeps its memory.
#[derive(Default)]
pub struct LikeGraph {
    users: Tally<()>,
    /// With how many users like each.
    products: Tally<u32>,
    /// Each user's products, end to end: places in `products`, until they are numbered.
    likes: Vec<u32>,
    /// Where each user's products end.
    ends: Vec<usize>,
}

impl LikeGraph {
    pub fn clear(&mut self) {
        self.users.clear();
        self.products.clear();
        self.likes.clear();
        self.ends.clear();
    }

    /// Users come in order, each with their distinct products in order. A repeated user counts once.
    pub fn add_user(&mut self, user: &[u8], products: Items<Text>) -> Result<()> {
        ensure!(
            products.clone().is_sorted_by(|a, b| a < b),
            "a record's products are not distinct and in order"
        );
        if self.users.insert(user) {
            self.products.each_place(products, |fans, place| {
                *fans += 1;
                self.likes.push(place as u32);
            });
            self.ends.push(self.likes.len());
        }
        Ok(())
    }

    /// Drops the products with fewer than `min_fans`, and numbers the rest. Only `clear` may follow.
    pub fn numbered(&mut self, min_fans: usize) -> NumberedGraph<'_> {
        let has_enough = |&fans: &u32| fans as usize >= min_fans;
        let places = Vec::from_iter(self.products.in_order(&mut Vec::new(), has_enough));
        let mut numbers = vec![None; self.products.len()];
        for (number, &place) in (0..).zip(&places) {
            numbers[place] = Some(number);
        }
        self.renumber_likes(&numbers);

        let starts = [0].into_iter().chain(self.ends.iter().copied());
        let likes = starts
            .zip(&self.ends)
            .map(|(start, &end)| &self.likes[start..end]);
        NumberedGraph {
            likes: likes.collect(),
            users: self.users.iter().map(|(user, ..)| user).collect(),
            products: Vec::from_iter(places.iter().map(|&place| self.products.text(place))),
        }
    }

    /// Replaces each place by its number, and closes the gaps of those without one.
    fn renumber_likes(&mut self, numbers: &[Option<Product>]) {
        let mut start = 0;
        let mut kept = 0;
        for end in &mut self.ends {
            for like in start..*end {
                if let Some(number) = numbers[self.likes[like] as usize] {
                    self.likes[kept] = number;
                    kept += 1;
                }
            }
            start = *end;
            *end = kept;
        }
    }
}

pub struct NumberedGraph<'a> {
    users: Vec<&'a [u8]>,
    products: Vec<&'a [u8]>,
    likes: Vec<&'a [Product]>,
}

impl<'a> NumberedGraph<'a> {
    pub fn all_users(&self) -> Vec<User> {
        (0..self.users.len() as User).collect()
    }

    pub fn product_count(&self) -> usize {
        self.products.len()
    }

    /// `None` if it was dropped.
    pub fn product_named(&self, id: &[u8]) -> Option<Product> {
        let number = self.products.binary_search(&id).ok()?;
        Some(number as Product)
    }

    #[inline(always)]
    pub fn name_of(&self, product: Product) -> &'a [u8] {
        self.products[product as usize]
    }

    /// In order.
    #[inline(always)]
    pub fn likes_of(&self, user: User) -> &'a [Product] {
        self.likes[user as usize]
    }

    pub fn user_names<'n>(&'n self, users: &'n [User]) -> Names<'n> {
        Names {
            numbers: users.iter(),
            names: &self.users,
        }
    }

    pub fn product_names<'n>(&'n self, products: &'n [Product]) -> Names<'n> {
        Names {
            numbers: products.iter(),
            names: &self.products,
        }
    }
}

/// The ids of some users or products.
#[derive(Clone)]
pub struct Names<'a> {
    numbers: std::slice::Iter<'a, u32>,
    names: &'a [&'a [u8]],
}

impl<'a> Iterator for Names<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        Some(self.names[*self.numbers.next()? as usize])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn add(graph: &mut LikeGraph, user: &str, products: &[&str]) -> Result<()> {
        let mut list = TextList::default();
        for product in products {
            list.push(product);
        }
        graph.add_user(user.as_bytes(), list.items())
    }

    #[test]
    fn products_with_enough_distinct_fans_are_numbered_in_order() {
        let mut graph = LikeGraph::default();
        add(&mut graph, "ann", &["oil", "tea"]).unwrap();
        add(&mut graph, "ann", &["oil", "tea"]).unwrap();
        add(&mut graph, "bob", &["jam", "tea"]).unwrap();
        add(&mut graph, "cat", &["jam", "rye"]).unwrap();
        assert!(add(&mut graph, "dan", &["tea", "jam"]).is_err());

        let graph = graph.numbered(2);
        assert_eq!(graph.products, [b"jam", b"tea"]);
        assert_eq!(graph.likes, [&[1][..], &[0, 1], &[0]]);
    }
}
