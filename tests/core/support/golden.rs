//! Collects messages and compares them with a file in `golden/`.

use crate::common::in_project;

pub struct Transcript {
    name: &'static str,
    text: String,
}

impl Transcript {
    pub fn new(name: &'static str) -> Self {
        Self {
            name,
            text: String::new(),
        }
    }

    pub fn add(&mut self, case: &str, message: String) {
        self.text += &format!("# {case}\n{message}\n");
    }

    #[track_caller]
    pub fn assert_golden(self) {
        let path = in_project(&format!("tests/core/golden/{}.txt", self.name));
        snapbox::assert_data_eq!(self.text, snapbox::Data::read_from(&path, None).raw());
    }
}
