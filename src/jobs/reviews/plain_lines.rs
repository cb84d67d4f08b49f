//! The fields of the plain records that are not columns of the reviews.

use crate::api::table;

table! {
    PlainLines("records") {
        Year: Integer = "year",
        Product: Key = "product",
        Score: Decimal = "score",
        Word: Text = "word",
        Count: Count = "count",
    }
}
