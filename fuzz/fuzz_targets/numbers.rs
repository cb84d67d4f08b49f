//! The number readers against the standard library and against each other.
#![no_main]

use libfuzzer_sys::fuzz_target;
use millrace::exact::Decimal;
use millrace::input::numbers::{self, Notation};
use millrace::input::{DecimalMark, Delimiter, digits};

fn assert_near(value: Decimal, float: f64) {
    let read = value.0 as f64 / 1e18;
    assert!(
        (read - float).abs() <= float.abs() * 1e-9,
        "{read} for {float}"
    );
}

fuzz_target!(|data: &[u8]| {
    let [mode, length, bytes @ ..] = data else {
        return;
    };
    let cell = &bytes[..usize::from(*length).min(bytes.len())];
    let plain = numbers::decimal(cell, Notation::PLAIN);

    // The fast readers may decline a cell, but may not disagree.
    let whole = digits::whole(bytes, 0, cell.len()).map(Decimal::whole);
    for fast in [whole, digits::decimal(bytes, 0, cell.len())]
        .into_iter()
        .flatten()
    {
        assert_eq!(plain, Ok(fast));
    }

    let text = str::from_utf8(cell).unwrap_or("");
    if let Ok(float) = text.parse::<f64>() {
        match plain {
            Ok(value) => assert_near(value, float),
            Err(fault) => assert!(!(1.1e-9..0.99e20).contains(&float.abs()), "{fault}"),
        }
    }
    if let Ok(integer @ -9_223_372_036_854_775_807..) = text.parse::<i64>() {
        assert_eq!(numbers::integer(cell, Notation::PLAIN), Ok(integer));
    }

    let notation = Notation {
        mark: [None, Some(DecimalMark::Point), Some(DecimalMark::Comma)][usize::from(mode % 3)],
        delimiter: Delimiter::KNOWN[usize::from(mode % 5)],
        usually_whole: mode % 2 == 0,
    };
    let Ok(value) = numbers::decimal(cell, notation) else {
        return;
    };
    let mut written = Vec::new();
    value.write(&mut written);
    assert_eq!(numbers::decimal(&written, Notation::PLAIN), Ok(value));
    // With a decimal comma, a number means what it would with its commas and points exchanged.
    let exchange = |&byte: &u8| match byte {
        b'.' => b',',
        b',' => b'.',
        other => other,
    };
    let exchanged = numbers::decimal(
        &cell.iter().map(exchange).collect::<Vec<_>>(),
        Notation::PLAIN,
    );
    match notation.mark {
        Some(DecimalMark::Comma) => assert_eq!(exchanged, Ok(value)),
        _ => assert!(plain == Ok(value) || exchanged == Ok(value)),
    }
});
