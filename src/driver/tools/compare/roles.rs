//! What each column of an answer is, for matching and comparing rows.

use crate::layers::jobs::Job;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Rows are matched on these.
    Key,
    /// Compared byte for byte. Ids are text: a neighbouring id is not nearly right.
    Text,
    Integer,
    Float,
}

pub fn of(job: &Job) -> &'static [Role] {
    use Role::*;
    match job.number {
        1 => &[Key, Key, Integer, Key, Integer],
        2 => &[Key, Float],
        3 => &[Key, Text],
        4 | 7 | 9 => &[Key, Key, Integer],
        5 | 8 => &[Key, Key, Float],
        6 => &[Key, Key, Text],
        10 => &[Integer, Key, Integer, Float, Float, Float],
        11 => &[Key, Key, Integer, Integer, Float],
        12 => &[Text, Key, Key, Key, Key],
        13 => &[Key, Text, Text, Float],
        14 => &[Float, Integer, Integer],
        15 | 16 => &[Key, Float, Integer],
        17 => &[Key, Text, Integer, Text, Float, Text, Float],
        18 => &[Key, Key, Key, Float, Key],
        _ => vec![Key; job.prints.len()].leak(),
    }
}

#[test]
fn every_column_of_every_job_has_a_role() {
    for job in crate::layers::jobs::ALL {
        assert_eq!(of(job).len(), job.prints.len(), "job {}", job.number);
        assert!(of(job).iter().any(|role| *role != Role::Key), "job {}", job.number);
    }
}
