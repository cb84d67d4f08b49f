//! `--escape backslash`: the same answer wherever chunks are cut, and escaped text reads as quoted text does.
#![no_main]

use libfuzzer_sys::fuzz_target;
use millrace::input::signature::Signature;
use millrace::input::text_source::refuse_container;
use millrace::input::{Source, TextSource};
use millrace::jobs::{self, options::Options};
use millrace::runners::{Settings, local};

/// Of job 13, which prints a title.
fn answer(bytes: &[u8], escape: &str, chunk_size: usize) -> Result<(Vec<u8>, String), String> {
    let options = [
        ("escape", escape),
        ("skip-bad", ""),
        ("threads", "1"),
        ("memory", "1M"),
    ];
    let mut settings = Settings::new(Options(
        options
            .map(|(name, value)| (name.into(), value.into()))
            .into(),
    ))
    .unwrap();
    settings.input.chunk_size = chunk_size;
    let stream = Box::new(std::io::Cursor::new(bytes.to_vec()));
    let source: Box<dyn Source> =
        Box::new(TextSource::of_stream("input", stream, refuse_container));
    let mut answer = Vec::new();
    let report = local::run(
        jobs::ALL[12],
        &[source],
        local::Join::Repartition,
        &settings,
        &mut answer,
    );
    let input = report.map_err(|error| format!("{error:#}"))?.input;
    Ok((answer, format!("{:?} {:?}", input.counts, input.skipped)))
}

fuzz_target!(|data: &[u8]| {
    const WHOLE: usize = 1 << 15;
    let Some(&last) = data
        .last()
        .filter(|_| Signature::of(data) == Signature::Text)
    else {
        return;
    };
    let chunk = usize::from(last) + 8;
    assert_eq!(
        answer(data, "backslash", WHOLE),
        answer(data, "backslash", chunk)
    );

    let Ok(title) = str::from_utf8(data) else {
        return;
    };
    let file = |cell: String| {
        format!("1,A,,2001-01-01,1,1,2,1\n2,{cell},,2002-01-01,1,1,2,1\n").into_bytes()
    };
    let quoted = answer(
        &file(format!("\"A{}\"", title.replace('"', "\"\""))),
        "none",
        WHOLE,
    )
    .map(|it| it.0);
    let doubled = title.replace('\\', r"\\");
    let as_spark = format!("\"A{}\"", doubled.replace('"', "\\\""));
    let as_mysql = format!(
        "A{}",
        doubled
            .replace(',', r"\,")
            .replace('\r', r"\r")
            .replace('\n', "\\\n")
    );
    for escaped in [as_spark, as_mysql] {
        assert_eq!(
            answer(&file(escaped), "backslash", chunk).map(|it| it.0),
            quoted
        );
    }
});
