//! Jobs 1 to 9, over product reviews.

mod closed_sets;
pub mod favourites;
mod findings;
pub mod helpful_users;
mod ids;
mod like_graph;
mod likes;
mod plain_lines;
pub mod product_pairs;
pub mod product_scores;
mod shared_products;
pub mod summary_words;
pub mod taste_groups;
pub mod taste_pairs;
pub mod top_products;
mod top_products_first_pass;
pub mod year_words;

pub use likes::MIN_SCORE;

#[cfg(test)]
fn lanes(count: usize) -> impl Iterator<Item = crate::api::Lane> {
    let options = crate::api::Options(vec![("lanes".into(), count.to_string())]);
    options.lanes().unwrap().all()
}
