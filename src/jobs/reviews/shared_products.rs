//! The products that one user shares with each other user, for job 6.
//!
//! Most partners share too little to be printed, so none gets a list of its own. Their products are
//! chained through one vector, and nothing is allocated from user to user.

use crate::api::*;

#[derive(Default)]
pub struct SharedProducts {
    products: Tally<()>,
    partners: Tally<Chain>,
    links: Vec<Link>,
    /// Working space for sorting the partners.
    ranks: Vec<u64>,
    /// The places in `products` of one partner's chain, the last first.
    unchained: Vec<usize>,
}

/// One partner's products.
#[derive(Default, Clone, Copy)]
struct Chain {
    length: u32,
    last_link: u32,
}

#[derive(Clone, Copy)]
struct Link {
    /// A place in `products`.
    product: u32,
    /// It means nothing in a chain's first link.
    previous_link: u32,
}

impl SharedProducts {
    /// Empties it for another user, and keeps its memory.
    #[inline]
    pub fn clear(&mut self) {
        self.products.clear();
        self.partners.clear();
        self.links.clear();
    }

    /// Notes that each of `partners` likes `product` too.
    #[inline(always)]
    pub fn add(&mut self, product: &[u8], partners: Items<Text>) {
        let product = self.products.place(product) as u32;
        self.partners.each_place(partners, |chain, _| {
            let previous_link = chain.last_link;
            chain.last_link = self.links.len() as u32;
            chain.length += 1;
            self.links.push(Link {
                product,
                previous_link,
            });
        });
    }

    /// Calls `take` with each partner who shares `fewest` products or more, in order, and those products.
    #[inline(always)]
    pub fn each_partner(
        &mut self,
        fewest: usize,
        mut take: impl FnMut(&[u8], Products) -> Result<()>,
    ) -> Result<()> {
        let shares_enough = |chain: &Chain| chain.length as usize >= fewest;
        for partner in self.partners.in_order(&mut self.ranks, shares_enough) {
            let chain = self.partners[partner];
            let mut next_link = chain.last_link;
            self.unchained.clear();
            for _ in 0..chain.length {
                let link = self.links[next_link as usize];
                self.unchained.push(link.product as usize);
                next_link = link.previous_link;
            }
            let products = Products {
                places: self.unchained.iter(),
                names: &self.products,
            };
            take(self.partners.text(partner), products)?;
        }
        Ok(())
    }
}

/// One partner's products, in the order in which they were added.
#[derive(Clone)]
pub struct Products<'a> {
    places: std::slice::Iter<'a, usize>,
    names: &'a Tally<()>,
}

impl<'a> Iterator for Products<'a> {
    type Item = &'a [u8];

    #[inline(always)]
    fn next(&mut self) -> Option<&'a [u8]> {
        Some(self.names.text(*self.places.next_back()?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn add(shared: &mut SharedProducts, product: &str, partners: &[&str]) {
        let mut list = TextList::default();
        for partner in partners {
            list.push(partner);
        }
        shared.add(product.as_bytes(), list.items());
    }

    fn partners(shared: &mut SharedProducts, fewest: usize) -> Vec<String> {
        let mut lines = Vec::new();
        let take = |partner: &[u8], products: Products| {
            let products = bstr::join(",", products);
            lines.push(format!("{} {}", partner.as_bstr(), products.as_bstr()));
            Ok(())
        };
        shared.each_partner(fewest, take).unwrap();
        lines
    }

    #[test]
    fn partners_who_share_enough_come_in_order_with_their_own_products() {
        let mut shared = SharedProducts::default();
        add(&mut shared, "jam", &["zoe"]);
        add(&mut shared, "oil", &["ann", "bob", "zoe"]);
        add(&mut shared, "tea", &["ann", "zoe"]);
        assert_eq!(partners(&mut shared, 2), ["ann oil,tea", "zoe jam,oil,tea"]);

        shared.clear();
        add(&mut shared, "rye", &["zoe"]);
        assert_eq!(partners(&mut shared, 1), ["zoe rye"]);
    }
}
