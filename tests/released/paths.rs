//! Every path that release 0.1 had.

#![allow(unused_imports)]

mod driver {
    use millrace::driver::{Cli, main};
}

mod exact {
    use millrace::exact::{Decimal, Fraction, Growth, Mean, Merge, Overflow, Rounding};
}

mod input_cells {
    use millrace::input::cells::{CellReader, is_number, is_plain, is_suspect, trimmed, unquoted};
}

mod input_clean {
    use millrace::input::clean::{write_cell, write_field, write_quoted, write_row};
}

mod input_date_forms {
    use millrace::input::date_forms::{MILLISECONDS_FROM, day, time, write_time};
}

mod input_digits {
    use millrace::input::digits::{decimal, whole};
}

mod input_numbers {
    use millrace::input::numbers::{Fault, Notation, decimal, integer, is_missing};
}

mod input_parquet_doubles {
    use millrace::input::parquet::doubles::{from_decimal, to_decimal};
}

mod input_parquet {
    use millrace::input::parquet::{Meter, ParquetFiles, WRITER};
}

mod input_record {
    use millrace::input::record::{Ahead, NeedMore, QuoteFault, count_lines};
}

mod input_scanner {
    use millrace::input::scanner::{ColumnFields, FieldIndex, Instructions, Shape, WordIndex};
}

mod input_signature {
    use millrace::input::signature::{HEAD, Signature, XLSX};
}

mod input_tables_reviews {
    use millrace::input::tables::reviews::{
        DENOMINATOR, ID, NUMERATOR, PRODUCT, PROFILE, SCORE, SUMMARY, TABLE, TEXT, TIME, USER,
    };
}

mod input_tables_prices {
    use millrace::input::tables::prices::{
        ADJUSTED_CLOSE, CLOSE, DATE, HIGH, LOW, OPEN, TABLE, TICKER, VOLUME,
    };
}

mod input_tables_companies {
    use millrace::input::tables::companies::{EXCHANGE, INDUSTRY, NAME, SECTOR, TABLE, TICKER};
}

mod input_tables_movies {
    use millrace::input::tables::movies::{
        COST, ID, POPULARITY, RELEASE_DATE, REVENUE, RUNTIME, SUMMARY, TABLE, TITLE,
    };
}

mod input_tables_genres {
    use millrace::input::tables::genres::{GENRE, MOVIE, TABLE};
}

mod input_tables_ratings {
    use millrace::input::tables::ratings::{MOVIE, RATING, TABLE, TIME, USER};
}

mod input_tables {
    use millrace::input::tables::ALL;
}

mod input_text_source {
    use millrace::input::text_source::{
        Stream, TextSource, Unpack, Unpacked, is_hidden, list_files, read_stream, refuse_container,
        signature_of_file,
    };
}

mod input {
    use millrace::input::{
        Batch, Cell, Column, ColumnSpec, DateOrder, Day, DecimalMark, Delimiter, Hazards,
        InputSettings, IsoDays, Kind, Layout, Needs, Reading, Row, RowCounts, Rows, Sink, Source,
        Summary, Table, Text, TextSource, Time, Typed, YEARS, excerpt, read_all,
    };
}

mod jobs_movies_generous_users {
    use millrace::jobs::movies::generous_users::JOB;
}

mod jobs_movies_genre_critics {
    use millrace::jobs::movies::genre_critics::JOB;
}

mod jobs_movies_genre_ratings {
    use millrace::jobs::movies::genre_ratings::JOB;
}

mod jobs_movies_rating_genres {
    use millrace::jobs::movies::rating_genres::JOB;
}

mod jobs_movies_summary_length {
    use millrace::jobs::movies::summary_length::JOB;
}

mod jobs_movies_top_profit {
    use millrace::jobs::movies::top_profit::JOB;
}

mod jobs_options {
    use millrace::jobs::options::{
        Flag, JobOption, MIN_SCORE, Opt, Options, ROUNDING, UsedBy, Years, count, decimal,
        positive, years,
    };
}

mod jobs_reviews_favourites {
    use millrace::jobs::reviews::favourites::JOB;
}

mod jobs_reviews_helpful_users {
    use millrace::jobs::reviews::helpful_users::JOB;
}

mod jobs_reviews_product_pairs {
    use millrace::jobs::reviews::product_pairs::JOB;
}

mod jobs_reviews_product_scores {
    use millrace::jobs::reviews::product_scores::JOB;
}

mod jobs_reviews_summary_words {
    use millrace::jobs::reviews::summary_words::JOB;
}

mod jobs_reviews_taste_groups {
    use millrace::jobs::reviews::taste_groups::JOB;
}

mod jobs_reviews_taste_pairs {
    use millrace::jobs::reviews::taste_pairs::JOB;
}

mod jobs_reviews_top_products {
    use millrace::jobs::reviews::top_products::JOB;
}

mod jobs_reviews_year_words {
    use millrace::jobs::reviews::year_words::JOB;
}

mod jobs_stocks_sector_trends {
    use millrace::jobs::stocks::sector_trends::JOB;
}

mod jobs_stocks_top_stocks {
    use millrace::jobs::stocks::top_stocks::JOB;
}

mod jobs_stocks_trend_twins {
    use millrace::jobs::stocks::trend_twins::JOB;
}

mod jobs_words {
    use millrace::jobs::words::{RULE, Rule, STOP_WORDS, Splitter, WordCounts, Words, min_length};
}

mod jobs_prelude {
    use millrace::jobs::prelude::{
        ById, Column, Counter, Decimal, Descending, Each, Encode, Encoded, Fate, Fields, Float,
        Fraction, Group, Growth, Job, Leaders, List, Mapper, Mean, Merge, Needs, Opt, Options,
        Order, Out, Overflow, Reducer, Result, Row, Side, SideRows, Sorted, Step, Sums, Table,
        Tally, Text, UsedBy, companies, distinct, each_row, genres, merging, movies, options,
        prices, ratings, record_fields, reducer, reviews, totalling,
    };
}

mod jobs {
    use millrace::jobs::{
        ALL, Combiner, Fate, Fates, Job, Leaders, Mapper, Order, Side, SideRows, Stage, Step,
        Totals, each_row, find, totalling,
    };
}

mod runners_cluster {
    use millrace::runners::cluster::{Hive, HivePlan, Prepare, Spark, Submit};
}

mod runners_local {
    use millrace::runners::local::{
        Answer, Join, map_rows, read_side_files, reduce_steps, run, run_with_side,
    };
}

mod runners_open {
    use millrace::runners::open::{Metered, Rereadable, signature, sources, unpack};
}

mod runners_option_args {
    use millrace::runners::option_args::{InputArgs, JobArgs, OptionArgs};
}

mod runners_settings {
    use millrace::runners::settings::{
        INPUT_OPTIONS, RESOURCE_OPTIONS, Settings, find_option, size,
    };
}

mod runners_task_help {
    use millrace::runners::task::help::{option_list, overview, text};
}

mod runners_task {
    use millrace::runners::task::{Role, mapper_main, reducer_main};
}

mod runners_whole_file {
    use millrace::runners::whole_file::write_to;
}

mod runners {
    use millrace::runners::{Report, Settings};
}

mod stdio {
    use millrace::stdio::{
        OutputFailed, Usage, exit, is_closed_pipe, note, stdin, stdout, write_output,
    };
}

mod streaming_environment {
    use millrace::streaming::environment::{
        Split, hive_keeps_files_whole, is_cluster_task, is_hadoop_task, is_hive_task,
        keeps_returns, reducers,
    };
}

mod streaming_wire {
    use millrace::streaming::wire::{Channel, LineReader, LineWriter, OrderedLines};
}

mod streaming {
    use millrace::streaming::{
        Buffer, ById, Counter, Counters, Decode, Descending, Drain, Each, Encode, Encoded, Fields,
        Float, Group, List, Out, Record, Reducer, Short, Sorted, SortedRuns, Sorter, Stream, Sums,
        Tally, distinct, merging, reduce_groups, reducer,
    };
}

mod threads {
    use millrace::threads::{Turn, Turns, for_each, lock};
}

mod root {
    use millrace::{mapper_main, record_fields, reducer_main, usage};
}
