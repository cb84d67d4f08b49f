//! Job 5: each user's favourite products.

use crate::layers::jobs::prelude::*;
use reviews::{PRODUCT, SCORE, USER};

const TOP: Opt<usize> = options::count("top", "5", UsedBy::Reducer, "products for each user");

pub static JOB: Job = Job {
    number: 5,
    name: "favourites",
    about: "Per user, the products that they scored highest.",
    reads: &[Needs::of(&reviews::TABLE, &[PRODUCT.spec, USER.spec, SCORE.spec])],
    prints: &["user", "product", "score"],
    order: Order::By("user; score descending, product"),
    options: &[&TOP],
    map,
    steps: &[Step::new("keep each user's top products", &["user", "score", "product"], keep_top)
        .grouped_on(1)
        .combining(distinct)],
    side: None,
};

fn map(_: &Options) -> Result<Box<dyn Mapper>> {
    each_row(|row, out| {
        out.emit((row.get(USER), Descending(row.get(SCORE)), row.get(PRODUCT)), ()).map(|()| Fate::Used)
    })
}

fn keep_top(options: &Options) -> Result<Reducer> {
    let (top, mut printed) = (options.get(&TOP)?, Tally::<()>::default());
    reducer(move |user, reviews, out| {
        printed.clear();
        while printed.len() < top {
            let Some((Descending::<Decimal>(score), product)) = reviews.take()? else { break };
            // A product's first record has its highest score.
            if printed.len() == printed.place(product) {
                match score.tenths() {
                    Some(tenths) if tenths % 10 == 0 => out.print((user, product, tenths / 10))?,
                    None if score.0 % Decimal::ONE.0 == 0 => out.print((user, product, score))?,
                    _ => out.print((user, product, Float(score)))?,
                }
            }
        }
        Ok(())
    })
}
