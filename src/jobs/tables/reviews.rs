//! Reviews of products.

use crate::layers::exact::Decimal;
use crate::layers::input::published::{Holder::*, Published, Quirk};
use crate::layers::input::{Column, Table, Text, Time};

pub const ID: Column<i64> = Column::integer(0, "Id", &["reviewid"]);
pub const PRODUCT: Column<Text> = Column::key(1, "ProductId", &["product", "asin", "productproductid"]);
pub const USER: Column<Text> = Column::key(2, "UserId", &["user", "reviewerid", "reviewuserid"]);
pub const PROFILE: Column<Text> = Column::text(3, "ProfileName", &["reviewername", "reviewprofilename"]);
pub const NUMERATOR: Column<u64> = Column::count(4, "HelpfulnessNumerator", &[]);
pub const DENOMINATOR: Column<u64> = Column::count(5, "HelpfulnessDenominator", &[]);
pub const SCORE: Column<Decimal> = Column::decimal(6, "Score", &["reviewscore", "overall"]);
pub const TIME: Column<Time> =
    Column::time(7, "Time", &["unixreviewtime", "reviewtime", "timestamp", "date"]);
pub const SUMMARY: Column<Text> = Column::text(8, "Summary", &["reviewsummary"]);
pub const TEXT: Column<Text> = Column::text(9, "Text", &["reviewtext"]);

pub static TABLE: Table = Table {
    name: "reviews",
    columns: &[
        ID.spec,
        PRODUCT.spec,
        USER.spec,
        PROFILE.spec,
        NUMERATOR.spec,
        DENOMINATOR.spec,
        SCORE.spec,
        TIME.spec,
        SUMMARY.spec,
        TEXT.spec,
    ],
};

pub(super) const LAYOUTS: &[Published] = &[
    Published {
        name: "SNAP blocks",
        known_by: &["review/helpfulness"],
        columns: &[
            (NUMERATOR.spec, FirstOf("review/helpfulness")),
            (DENOMINATOR.spec, SecondOf("review/helpfulness")),
        ],
        quirks: &[Quirk::Blocks(&[
            "product/productId",
            "review/userId",
            "review/profileName",
            "review/helpfulness",
            "review/score",
            "review/time",
            "review/summary",
            "review/text",
        ])],
    },
    Published {
        name: "Amazon 2014 and 2018",
        known_by: &["reviewerID"],
        columns: &[(NUMERATOR.spec, FirstOf("helpful")), (DENOMINATOR.spec, SecondOf("helpful"))],
        quirks: &[Quirk::OmitsEmpty(&[SUMMARY.spec, TEXT.spec])],
    },
    Published {
        name: "Amazon 2023",
        known_by: &["rating", "timestamp"],
        columns: &[
            (PRODUCT.spec, Named("parent_asin")),
            (SCORE.spec, Named("rating")),
            (NUMERATOR.spec, Named("helpful_vote")),
            (SUMMARY.spec, NamedHere("title")),
        ],
        quirks: &[],
    },
    Published {
        name: "Amazon US customer reviews",
        known_by: &["star_rating", "product_title"],
        columns: &[
            (ID.spec, Nothing),
            (USER.spec, Named("customer_id")),
            (SCORE.spec, Named("star_rating")),
            (NUMERATOR.spec, Named("helpful_votes")),
            (DENOMINATOR.spec, Named("total_votes")),
            (TIME.spec, Named("review_date")),
            (SUMMARY.spec, Named("review_headline")),
            (TEXT.spec, Named("review_body")),
        ],
        quirks: &[Quirk::NoQuoting],
    },
    Published {
        name: "Yelp",
        known_by: &["business_id"],
        columns: &[(ID.spec, Nothing), (PRODUCT.spec, Named("business_id")), (SCORE.spec, Named("stars"))],
        quirks: &[],
    },
];
