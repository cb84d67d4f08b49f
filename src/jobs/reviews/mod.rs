//! Jobs 1 to 9, over product reviews.

mod closed_sets;
pub mod favourites;
pub mod helpful_users;
mod likes;
mod plain_lines;
pub mod product_pairs;
pub mod product_scores;
pub mod summary_words;
pub mod taste_groups;
pub mod taste_pairs;
pub mod top_products;
mod top_products_first_pass;
pub mod year_words;

pub use likes::MIN_SCORE;
