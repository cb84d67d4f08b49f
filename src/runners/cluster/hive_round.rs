//! A round as a Hive script. Packs travel whole, in the one column `line`.

use super::engine::{Launch, MapperInput};
use super::hive_input::HiveTable;
use super::hiveql::{self, LIST_OF_FILES, WHOLE_FILES, WHOLE_LINES, subquery, transform};
use super::quoting::{hive_string, task_command};
use super::rounds::{Purpose, Shuffle};
use anyhow::Result;

const INPUT: &str = "millrace_input";
/// The one column takes the whole block, whatever bytes it holds.
const BLOCKS: &str = "ROW FORMAT SERDE 'org.apache.hadoop.hive.serde2.lazy.LazySimpleSerDe'\n  \
    WITH SERDEPROPERTIES ('serialization.last.column.takes.rest' = 'true')\nSTORED AS\n  \
    INPUTFORMAT 'millrace.PlannedInputFormat'\n  \
    OUTPUTFORMAT 'org.apache.hadoop.hive.ql.io.HiveIgnoreKeyTextOutputFormat'";
const NAMED_LINE: &str = r"substring_index(INPUT__FILE__NAME, '/', -1), translate(base64(CAST(nvl(line, '\\N') AS BINARY)), '\r\n', '')";
const UNPACKED: &str =
    r"replace(replace(replace(value, '\036', '\n'), '\037s', '\036'), '\037e', '\037')";

pub struct RoundScript<'a> {
    pub launch: &'a Launch<'a>,
    pub settings: &'a [String],
    pub tables: &'a [HiveTable],
    /// Absolute paths or URIs.
    pub files: Vec<String>,
    pub jar: String,
}

impl RoundScript<'_> {
    pub fn text(&self) -> Result<String> {
        let round = self.launch.round;
        let mut lines = hiveql::preamble(&self.launch.request.title(), self.settings, &self.files)?;
        lines.extend(
            [
                "-- A batch of a thousand blocks would not fit in a task.",
                "SET hive.vectorized.execution.enabled=false;",
                "-- Each of a round's outputs keeps the files, and the order, that its tasks wrote.",
                "SET hive.merge.mapredfiles=false;",
                "SET hive.merge.tezfiles=false;",
                "SET hive.tez.auto.reducer.parallelism=false;",
            ]
            .map(String::from),
        );
        let inputs = self.declare_input(&mut lines);
        let Some((last, earlier)) = round.shuffles.split_last() else {
            let (table, columns) = &inputs[0];
            lines.push(self.to_routes(columns, &round.mapper, table)?);
            return Ok(lines.join("\n") + "\n");
        };
        let mut packs = subquery(&hiveql::map_all(&inputs, &round.mapper)?, "mapped");
        for shuffle in earlier {
            let table = format!("millrace_step_{}", shuffle.step);
            let query = transform("line", &shuffle.reducer, &shuffled(&packs))?;
            lines.push(heading(shuffle));
            lines.push(format!(
                "CREATE TEMPORARY TABLE {table}\n{WHOLE_LINES} STORED AS TEXTFILE AS\n{query};"
            ));
            packs = table;
        }
        lines.push(heading(last));
        lines.push(self.to_routes("line", &last.reducer, &shuffled(&packs))?);
        Ok(lines.join("\n") + "\n")
    }

    /// Returns each table that the mappers read, with the columns that they get.
    fn declare_input(&self, lines: &mut Vec<String>) -> Vec<(String, String)> {
        if !self.tables.is_empty() && self.launch.round.purpose != Purpose::Parts {
            return self.tables.iter().map(HiveTable::with_columns).collect();
        }
        let (format, folder, columns) = match self.launch.mapper_input() {
            MapperInput::Pieces(folder) => {
                lines.extend([
                    hiveql::add("JAR", &self.jar),
                    hiveql::PLAIN_INPUT_FORMAT.into(),
                ]);
                (BLOCKS.into(), folder, "line")
            }
            MapperInput::Files(_) => {
                lines.extend(WHOLE_FILES.iter().map(|line| line.to_string()));
                (
                    format!("{WHOLE_LINES} {LIST_OF_FILES}"),
                    self.launch.places.links(),
                    NAMED_LINE,
                )
            }
            MapperInput::Packs(folder) => {
                (format!("{WHOLE_LINES} STORED AS TEXTFILE"), folder, "line")
            }
        };
        let location = hive_string(&folder);
        lines.push(format!(
            "\nCREATE TEMPORARY EXTERNAL TABLE {INPUT} (line STRING)\n{format}\nLOCATION {location};"
        ));
        vec![(INPUT.into(), columns.into())]
    }

    /// Without AS, a task's line comes back as `key`, up to its first tab, and `value`.
    fn to_routes(&self, columns: &str, task: &[String], from: &str) -> Result<String> {
        let query = format!(
            "SELECT TRANSFORM ({columns}) USING '{}'\nFROM {from}",
            task_command(task)?
        );
        let mut statement = format!("FROM {}", subquery(&query, "routed"));
        for route in self.launch.round.routes() {
            let folder = hive_string(&format!("{}/{route}", self.launch.output()));
            statement += &format!(
                "\nINSERT OVERWRITE DIRECTORY {folder} {WHOLE_LINES} STORED AS TEXTFILE\n  SELECT {UNPACKED} WHERE key = '{route}'"
            );
        }
        Ok(statement + ";")
    }
}

fn heading(shuffle: &Shuffle) -> String {
    format!(
        "\n-- {shuffle}\nSET mapreduce.job.reduces={};",
        shuffle.reducers
    )
}

fn shuffled(packs: &str) -> String {
    subquery(
        &format!(
            "SELECT line FROM {packs}\nDISTRIBUTE BY CAST(substring_index(line, '\\t', 1) AS INT)"
        ),
        "shuffled",
    )
}
