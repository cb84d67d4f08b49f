use crate::support::*;
use std::fs::File;
use std::io::Read;
use std::process::Command;

#[test]
fn every_job_gives_its_answer_on_every_form() {
    let folder = Folder::new();
    for (form, options) in [
        ("csv", ""),
        ("tsv", ""),
        ("parquet", ""),
        ("hive", "--format hive"),
    ] {
        for table in fixed_tables() {
            folder.ok(&format!(
                "convert {table} fixtures/{table}.csv --to {form} -o {table}.{form}"
            ));
        }
        folder.assert_answers(table_jobs(), options, |table| format!("{table}.{form}"));
    }
}

#[test]
fn text_comes_out_as_one_line_of_utf8_a_record() {
    let folder = Folder::new();
    folder.write(
        "in",
        b"Text;Score;Date;Colour\r\n\"caf\xe9,\r\n\"\"ok\"\"\";4,5;2011-04-27;red\r\n;;;blue\r\n",
    );
    let outcome = folder.run("convert reviews in");
    assert!(
        outcome.stderr.contains("--columns Score,Time,Text"),
        "{}",
        outcome.stderr
    );
    assert_eq!(
        outcome.success(),
        "Score,Time,Text\n4.5,1303862400,\"café,  \"\"ok\"\"\"\n,,\n"
    );
    assert_eq!(
        folder.ok("convert reviews in --to hive"),
        "4.5\t1303862400\tcafé,  \"ok\"\n\\N\t\\N\t\n"
    );
}

#[test]
fn parquet_keeps_every_value() {
    let movies = "id,title,summary,release_date,runtime,cost,revenue,popularity\n\
                  -9223372036854775807,A,\\N,1000-01-01,0.123456789012345678,0.1,76097068467208.13,0.30000000000000004\n\
                  9223372036854775807,,,9999-12-31,-99999999999999999999.5,,1,50000000000000000000\n";
    let ratings = "user_id,movie_id,rating,timestamp\n1,2,3,1970-08-20 09:07:11\n1,2,3,-5\n1,2,,9000-01-01 00:00:00\n";
    let folder = Folder::new();
    for (table, rows) in [("movies", movies), ("ratings", ratings)] {
        for codec in ["snappy", "zstd", "gzip", "lz4", "none"] {
            folder.write("in", rows).ok(&format!(
                "convert {table} -o out.parquet --compression {codec} < in"
            ));
            assert_eq!(folder.ok(&format!("convert {table} out.parquet")), rows);
        }
    }
}

#[test]
fn a_column_without_values_is_kept_and_one_that_is_absent_is_not_made_up() {
    let folder = Folder::new();
    folder
        .write("in", "UserId,ProductId,Score\nU,P,\n")
        .ok("convert reviews in -o out.parquet");
    assert_eq!(
        folder.ok("convert reviews out.parquet"),
        "ProductId,UserId,Score\nP,U,\n"
    );
    folder
        .run("run 4 out.parquet")
        .fails(1, "out.parquet lacks the columns Time, Text");
}

#[test]
fn parquet_declares_only_the_column_order_that_hive_knows() {
    let folder = Folder::new();
    folder.ok("convert ratings fixtures/ratings.csv -o out.parquet");
    let file = std::fs::File::open(folder.path("out.parquet")).unwrap();
    let footer = parquet::file::metadata::ParquetMetaDataReader::new()
        .parse_and_finish(&file)
        .unwrap();
    let orders = footer.file_metadata().column_orders().unwrap();
    assert_eq!(orders.len(), 4);
    assert!(
        orders
            .iter()
            .all(|order| matches!(order, parquet::basic::ColumnOrder::TYPE_DEFINED_ORDER(_)))
    );
}

#[test]
fn select_chooses_and_orders_columns() {
    let folder = Folder::new();
    let chosen = folder.ok("convert ratings fixtures/ratings.csv --select rating,userId --to tsv");
    assert!(chosen.starts_with("rating\tuser_id\n5\t2\n"), "{chosen}");
    assert_eq!(
        folder.write("in", chosen).ok("run 14 in"),
        folder.read("fixtures/expected/job14.tsv")
    );
    folder
        .run("convert ratings in --select stars")
        .fails(2, "ratings has no column \"stars\"");
    folder
        .run("convert ratings in --select rating,timestamp")
        .fails(1, "lacks the column timestamp");
}

#[test]
fn formulas_are_warned_of_or_guarded() {
    let folder = Folder::new();
    folder.write("in", "1,=1+1\n-2,a;=B\n");
    let plain = folder.run("convert genres in --no-header");
    assert!(
        plain.stderr.contains("would run 1 of the text cells"),
        "{}",
        plain.stderr
    );
    assert_eq!(plain.success(), "1,=1+1\n-2,a;=B\n");
    assert_eq!(
        folder.ok("convert genres in --spreadsheet"),
        "\u{feff}movie_id,genre\n1,\"'=1+1\"\n-2,\"a;=B\"\n"
    );
}

#[test]
fn a_failure_leaves_the_output_as_it_was() {
    let folder = Folder::new();
    folder
        .write("in", "1,2,3.5,1500000000\n1,x,3.5,1500000000\n")
        .write("out.csv", "old");
    folder
        .run("convert ratings in -o out.csv")
        .fails(1, "in, line 2");
    folder
        .run("convert prices fixtures/ratings.csv -o out.csv")
        .fails(1, "looks like the ratings table");
    folder
        .run("convert ratings in -o out.xlsx")
        .fails(2, "cannot write .xlsx");
    assert_eq!(folder.read("out.csv"), "old");
    let skipping = folder.run("convert ratings in --skip-bad --no-header");
    assert_eq!(
        skipping.stderr.matches("1 skipped").count(),
        1,
        "{}",
        skipping.stderr
    );
    assert_eq!(skipping.success(), "1,2,3.5,1500000000\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    for form in ["csv", "parquet"] {
        let line = format!("convert ratings fixtures/ratings.csv --to {form} -o /dev/full");
        Folder::new().run(&line).fails(1, "No space left");
    }
}

#[test]
fn an_output_that_cannot_grow_is_an_error() {
    for form in ["csv", "parquet"] {
        let script = format!(
            "trap '' XFSZ; ulimit -f 0; millrace convert ratings fixtures/ratings.csv --to {form} -o out"
        );
        Folder::new()
            .script(binaries(), &script)
            .fails(1, "File too large");
    }
}

/// The two ends of a pseudo-terminal.
struct Terminal {
    screen: File,
    device: File,
}

fn open_terminal() -> Terminal {
    use rustix::io::{FdFlags, fcntl_setfd};
    use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
    let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    fcntl_setfd(&screen, FdFlags::CLOEXEC).unwrap();
    grantpt(&screen).and(unlockpt(&screen)).unwrap();
    let name = ptsname(&screen, Vec::new()).unwrap().into_string().unwrap();
    Terminal {
        screen: screen.into(),
        device: File::options().write(true).open(name).unwrap(),
    }
}

#[test]
fn progress_is_drawn_on_a_terminal_and_nowhere_else() {
    let Terminal { mut screen, device } = open_terminal();
    // On macOS a terminal holds little, and closing it waits for a reader.
    let watcher = std::thread::spawn(move || {
        let mut drawn = Vec::new();
        // On Linux, reading a terminal that nobody has open any more ends in an error.
        let _ = screen.read_to_end(&mut drawn);
        drawn
    });
    let folder = Folder::new();
    let line = "convert ratings fixtures/ratings.csv -o out.csv";
    folder
        .execute(
            Command::new(MILLRACE)
                .args(line.split(' '))
                .env("TERM", "xterm")
                .stderr(device),
        )
        .success();
    let drawn = watcher.join().unwrap();
    assert!(
        String::from_utf8_lossy(&drawn).contains("Checking ["),
        "{}",
        drawn.escape_ascii()
    );
    assert_eq!(folder.run(line).stderr, "");
}

#[test]
fn a_volume_is_stored_as_an_integer_unless_one_has_a_fraction() {
    use parquet::basic::Type;
    use parquet::file::reader::{FileReader, SerializedFileReader};
    let folder = Folder::new();
    for (file, stored, volumes) in [
        ("kaggle.csv", Type::INT64, "100\n300\n"),
        ("stooq.txt", Type::DOUBLE, "100.75\n300.25\n"),
    ] {
        folder.ok(&format!(
            "convert prices fixtures/layouts/{file} --select volume -o out.parquet"
        ));
        let reader =
            SerializedFileReader::new(std::fs::File::open(folder.path("out.parquet")).unwrap())
                .unwrap();
        assert_eq!(
            reader
                .metadata()
                .file_metadata()
                .schema_descr()
                .column(0)
                .physical_type(),
            stored
        );
        assert_eq!(
            folder.ok("convert prices out.parquet --select volume --no-header"),
            volumes
        );
    }
}
