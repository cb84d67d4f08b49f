//! Reviews of products.

use crate::api::checks::Checks;
use crate::api::layouts::{Holder::*, Published, Quirk};
use crate::api::{ByteSlice, Column, table};

table! {
    /// The table.
    Reviews("reviews") {
        Id: Integer = "Id" | "reviewid",
        Product: Key = "ProductId" | "product" | "asin" | "productproductid",
        User: Key = "UserId" | "user" | "reviewerid" | "reviewuserid",
        Profile: Text = "ProfileName" | "reviewername" | "reviewprofilename",
        Numerator: Count = "HelpfulnessNumerator",
        Denominator: Count = "HelpfulnessDenominator",
        Score: Decimal = "Score" | "reviewscore" | "overall",
        Time: Time = "Time" | "unixreviewtime" | "reviewtime" | "timestamp" | "date",
        Summary: Text = "Summary" | "reviewsummary",
        Text: Text = "Text" | "reviewtext",
    }
    .published_as(LAYOUTS)
    .among(super::all)
}

const LAYOUTS: &[Published] = &[
    Published {
        name: "SNAP blocks",
        known_by: &["review/helpfulness"],
        columns: &[
            (Numerator::SPEC, FirstOf("review/helpfulness")),
            (Denominator::SPEC, SecondOf("review/helpfulness")),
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
        columns: &[
            (Numerator::SPEC, FirstOf("helpful")),
            (Denominator::SPEC, SecondOf("helpful")),
        ],
        quirks: &[Quirk::OmitsEmpty(&[Summary::SPEC, Text::SPEC])],
    },
    Published {
        name: "Amazon 2023",
        known_by: &["rating", "timestamp"],
        columns: &[
            (Product::SPEC, Named("parent_asin")),
            (Score::SPEC, Named("rating")),
            (Numerator::SPEC, Named("helpful_vote")),
            (Summary::SPEC, NamedHere("title")),
        ],
        quirks: &[],
    },
    Published {
        name: "Amazon US customer reviews",
        known_by: &["star_rating", "product_title"],
        columns: &[
            (Id::SPEC, Nothing),
            (User::SPEC, Named("customer_id")),
            (Score::SPEC, Named("star_rating")),
            (Numerator::SPEC, Named("helpful_votes")),
            (Denominator::SPEC, Named("total_votes")),
            (Time::SPEC, Named("review_date")),
            (Summary::SPEC, Named("review_headline")),
            (Text::SPEC, Named("review_body")),
        ],
        quirks: &[Quirk::NoQuoting],
    },
    Published {
        name: "Yelp",
        known_by: &["business_id"],
        columns: &[
            (Id::SPEC, Nothing),
            (Product::SPEC, Named("business_id")),
            (Score::SPEC, Named("stars")),
        ],
        quirks: &[],
    },
];

pub(super) static CHECKS: Checks<Reviews> = Checks {
    ids: &[Id::SPEC, Product::SPEC, User::SPEC],
    unique: &[
        &[Id::SPEC],
        &[User::SPEC, Product::SPEC],
        &[User::SPEC, Time::SPEC, Text::SPEC],
    ],
    oddities: &[
        ("helpfulness ratio above 1", |row| {
            let helpful = row.get::<Numerator>()?;
            let votes = row.get::<Denominator>()?;
            Some(votes > 0 && helpful > votes)
        }),
        ("helpful votes out of none", |row| {
            Some(row.get::<Numerator>()? > 0 && row.get::<Denominator>()? == 0)
        }),
        ("Score other than 1, 2, 3, 4 or 5", |row| {
            Some(!matches!(
                row.get::<Score>()?.tenths(),
                Some(10 | 20 | 30 | 40 | 50)
            ))
        }),
        ("Time before 1995 or after 2099", |row| {
            Some(super::is_implausible(row.get::<Time>()?.year()))
        }),
        ("empty Text", |row| {
            Some(row.get::<Text>()?.trim_ascii().is_empty())
        }),
        ("HTML tag in Text", |row| Some(has_tag(row.get::<Text>()?))),
    ],
};

fn has_tag(text: &[u8]) -> bool {
    let opens = |at: &usize| {
        text.get(at + 1)
            .is_some_and(|&next| next == b'/' || next.is_ascii_alphabetic())
    };
    text.find_iter("<")
        .find(opens)
        .is_some_and(|at| text[at..].contains(&b'>'))
}
