//! What a program that links the library can rely on.

use millrace::input::scanner::{FieldIndex, Instructions, Shape};

#[test]
fn reading_parquet_leaves_the_host_s_panic_hook() {
    let usual = std::panic::take_hook();
    let ours = Box::new(move |panic: &std::panic::PanicHookInfo| usual(panic));
    let address = std::ptr::from_ref(&*ours).cast::<()>();
    std::panic::set_hook(ours);
    let job = &crate::builtin::stocks::top_stocks::JOB;
    millrace::testing::check(job, &["tests/released/converted/prices.parquet"], &[]).unwrap();
    let now = std::panic::take_hook();
    assert_eq!(std::ptr::from_ref(&*now).cast::<()>(), address);
    std::panic::set_hook(now);
}

#[test]
fn a_column_reads_no_row_that_is_not_there() {
    let bytes = "12,34\n".repeat(50).into_bytes();
    let mut index = FieldIndex::new(Instructions::Best);
    assert_eq!(index.scan_simple(&bytes, b',', 2), Some(50));
    let huge = usize::MAX / 2 + 1;
    for (given, width, rows) in [
        (&bytes[..], 2, huge..huge + 40),
        (&bytes, huge, 0..40),
        (&bytes, 2, 49..900),
        (&bytes[..6], 2, 0..50),
    ] {
        let column = index.column(given, width, 0);
        let mut integers = Vec::new();
        let mut decimals = Vec::new();
        column.push_integers(rows.clone(), Shape::UpToEightDigits, &mut integers);
        column.push_decimals(rows, &mut decimals);
        assert!(integers.len() <= 1 && decimals.len() <= 1);
    }
}
