//! Per word, the documents that have it. The table may be delimited text, JSON Lines or Parquet.
//!
//!     cargo run --example inverted_index -- run inverted-index fixtures/examples/documents.jsonl

use millrace::api::words::{self, Splitter};
use millrace::api::*;

table! {
    Documents("documents") {
        Id: Key = "id" | "name",
        Body: Text = "text" | "body",
    }
}

row! {
    struct Document { id: Id, body: Body }
}

const MIN_LENGTH: Opt<usize> = words::min_length("1");

/// A word's documents, in order and perhaps repeated.
type ByWord = Ordered<Text, String, ()>;

static JOB: Job = Job::new("inverted-index", "Per word, the documents that have it.")
    .map(&Map::new(map))
    .step(&Step::new("list each word's documents", &["word", "document"], list).merging())
    .prints(
        &[Printed::key("word"), Printed::text("documents").list()],
        Order::By("word"),
    )
    .options(&[&MIN_LENGTH, &words::RULE, &words::STOP_WORDS]);

/// Sends a document's id to each of its words.
fn map(task: MapTask<Document, ByWord>) -> Result<Mapper> {
    let mut splitter = Splitter::new(task.options, &MIN_LENGTH)?;
    task.each_row(move |document, out| {
        for word in splitter.split(document.body).iter() {
            out.emit(word, (document.id, ()))?;
        }
        Ok(RowStatus::Used)
    })
}

/// Prints a word's documents, each once.
fn list(task: ReduceTask<ByWord, Answer>) -> Result<Reducer> {
    task.each_group(|word, group, out| {
        let mut documents = Vec::new();
        while let Some((document, ())) = group.take()? {
            documents.push(document);
        }
        documents.dedup();
        out.print((word, List(documents.iter())))
    })
}

fn main() -> std::process::ExitCode {
    millrace::main::driver(&[&JOB])
}

#[test]
fn each_document_is_listed_once() -> Result<()> {
    let answer = millrace::testing::check(
        &JOB,
        &["fixtures/examples/documents.jsonl"],
        &["--stop-words", "english"],
    )?;
    assert_eq!(
        answer,
        "mill\tbrook,wheel\nturns\twheel\nwater\tbrook,pond\\, upper,wheel\n"
    );
    Ok(())
}
