//! Puts a new answer in the output's place, so that a failure at any moment leaves a whole answer.
//!
//! On an object store a rename is a copy, file by file, and may stop anywhere. So a folder moves only
//! while another holds a whole answer, loses its `_SUCCESS` before it moves, and gets it back after.

use anyhow::Result;

const MARK: &str = "_SUCCESS";

/// What a committer needs of a file system.
pub trait FileSystem {
    fn exists(&self, path: &str) -> Result<bool>;
    /// The paths, within `folder`, of the files that are not hidden.
    fn names_in(&self, folder: &str) -> Result<Vec<String>>;
    fn read_text(&self, path: &str) -> Result<String>;
    fn write_text(&self, path: &str, text: &str) -> Result<()>;
    fn rename(&self, from: &str, to: &str) -> Result<()>;
    fn copy(&self, from: &str, to: &str) -> Result<()>;
    fn remove(&self, path: &str) -> Result<()>;
    /// Removes the user's data as `hadoop fs -rm` does: into the trash, where there is one.
    fn discard(&self, path: &str) -> Result<()>;
}

pub struct OutputCommitter<'a> {
    folders: &'a dyn FileSystem,
    pub output: &'a str,
    /// Where the new answer is gathered.
    pub new: String,
    old: String,
    /// Exists while folders move, and names their files, so that the next run knows what is ours to remove.
    journal: String,
}

impl<'a> OutputCommitter<'a> {
    pub fn new(folders: &'a dyn FileSystem, output: &'a str) -> Self {
        let sibling = |name| format!("{output}.millrace-{name}");
        Self {
            folders,
            output,
            new: sibling("new"),
            old: sibling("old"),
            journal: sibling("moving"),
        }
    }

    pub fn is_whole(&self, folder: &str) -> Result<bool> {
        self.folders.exists(&format!("{folder}/{MARK}"))
    }

    /// The folder from which `recover` would take the answer.
    pub fn whole_sibling(&self) -> Result<Option<&str>> {
        for sibling in [&self.new, &self.old] {
            if self.is_whole(sibling)? {
                return Ok(Some(sibling));
            }
        }
        Ok(None)
    }

    /// The `new` folder has all its files, and the output is a whole answer or does not exist.
    pub fn swap(&self) -> Result<()> {
        let replaces = self.folders.exists(self.output)?;
        let mut names = self.folders.names_in(&self.new)?;
        names.extend(self.folders.names_in(self.output)?);
        self.folders.write_text(&self.journal, &names.join("\n"))?;
        self.mark(&self.new)?;
        if replaces {
            self.shift(self.output, &self.old)?;
        }
        self.shift(&self.new, self.output)
    }

    /// Removes the siblings.
    pub fn tidy(&self) -> Result<()> {
        self.unmark(&self.new)?;
        self.folders.remove(&self.new)?;
        if self.folders.exists(&self.old)? {
            self.unmark(&self.old)?;
            self.folders.discard(&self.old)?;
        }
        self.folders.remove(&self.journal)
    }

    /// Mends a swap that was cut short. Returns the sibling whose answer it has put in the output's place.
    pub fn recover(&self) -> Result<Option<&str>> {
        if !self.folders.exists(&self.journal)? || self.is_whole(self.output)? {
            return Ok(None);
        }
        let journal = self.folders.read_text(&self.journal)?;
        let is_ours = |name: &String| journal.lines().any(|listed| listed == name);
        if !self.folders.names_in(self.output)?.iter().all(is_ours) {
            return Ok(None);
        }
        self.folders.remove(self.output)?;
        let source = self.whole_sibling()?;
        if let Some(source) = source {
            // Copied, since it may be the only whole answer.
            for name in self.folders.names_in(source)? {
                self.folders.copy(
                    &format!("{source}/{name}"),
                    &format!("{}/{name}", self.output),
                )?;
            }
            self.mark(self.output)?;
        }
        self.tidy().map(|()| source)
    }

    fn shift(&self, from: &str, to: &str) -> Result<()> {
        self.unmark(from)?;
        self.folders.rename(from, to)?;
        self.mark(to)
    }

    fn mark(&self, folder: &str) -> Result<()> {
        self.folders.write_text(&format!("{folder}/{MARK}"), "")
    }

    fn unmark(&self, folder: &str) -> Result<()> {
        self.folders.remove(&format!("{folder}/{MARK}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use anyhow::ensure;
    use std::cell::{Cell, RefCell};
    use std::collections::BTreeMap;

    const OLD: [&str; 3] = ["old 0", "old 1", "old 2"];
    const NEW: [&str; 2] = ["new 0", "new 1"];

    /// Changes one object at a time, `_SUCCESS` first, and fails for good after some changes.
    #[derive(Default, Clone)]
    struct ObjectStore {
        objects: RefCell<BTreeMap<String, String>>,
        changes_left: Cell<usize>,
    }

    impl ObjectStore {
        fn holding(objects: &[(&str, &[&str])]) -> Self {
            let store = Self::default();
            for (folder, parts) in objects {
                let named = parts
                    .iter()
                    .enumerate()
                    .map(|(at, it)| (format!("{folder}/part-{at}"), it.to_string()));
                store.objects.borrow_mut().extend(named);
            }
            store
        }

        fn failing_after(&self, changes: usize) -> Self {
            Self {
                changes_left: changes.into(),
                ..self.clone()
            }
        }

        /// What follows `path` in the name of each object at or under it.
        fn endings(&self, path: &str) -> Vec<String> {
            let objects = self.objects.borrow();
            let endings = objects.keys().filter_map(|name| name.strip_prefix(path));
            endings
                .filter(|it| it.is_empty() || it.starts_with('/'))
                .map(String::from)
                .collect()
        }

        fn change(&self, path: &str, text: Option<&str>) -> Result<()> {
            ensure!(self.changes_left.get() > 0, "the store is down");
            self.changes_left.set(self.changes_left.get() - 1);
            match text {
                Some(text) => self.objects.borrow_mut().insert(path.into(), text.into()),
                None => self.objects.borrow_mut().remove(path),
            };
            Ok(())
        }

        /// The folders that have a `_SUCCESS`, each of which has to be whole.
        fn marked(&self) -> Vec<String> {
            let objects = self.objects.borrow();
            let marked: Vec<_> = objects
                .keys()
                .filter_map(|name| name.strip_suffix("/_SUCCESS"))
                .collect();
            for folder in &marked {
                let names = self.names_in(folder).unwrap();
                let parts: Vec<_> = names
                    .iter()
                    .map(|name| &objects[&format!("{folder}/{name}")])
                    .collect();
                assert!(
                    parts == OLD || parts == NEW,
                    "{folder} is marked but holds {parts:?}"
                );
            }
            marked.into_iter().map(String::from).collect()
        }
    }

    impl FileSystem for ObjectStore {
        fn exists(&self, path: &str) -> Result<bool> {
            Ok(!self.endings(path).is_empty())
        }

        fn names_in(&self, folder: &str) -> Result<Vec<String>> {
            Ok(self
                .endings(folder)
                .iter()
                .map(|it| it[1..].to_owned())
                .filter(|name| name != MARK)
                .collect())
        }

        fn read_text(&self, path: &str) -> Result<String> {
            Ok(self.objects.borrow()[path].clone())
        }

        fn write_text(&self, path: &str, text: &str) -> Result<()> {
            self.change(path, Some(text))
        }

        fn rename(&self, from: &str, to: &str) -> Result<()> {
            assert!(!self.exists(to)?, "Hadoop would move {from} into {to}");
            self.endings(from).iter().try_for_each(|ending| {
                self.copy(&format!("{from}{ending}"), &format!("{to}{ending}"))?;
                self.change(&format!("{from}{ending}"), None)
            })
        }

        fn copy(&self, from: &str, to: &str) -> Result<()> {
            self.write_text(to, &self.read_text(from)?)
        }

        /// `_SUCCESS` last, which is the worst order here.
        fn remove(&self, path: &str) -> Result<()> {
            self.endings(path)
                .iter()
                .rev()
                .try_for_each(|ending| self.change(&format!("{path}{ending}"), None))
        }

        fn discard(&self, path: &str) -> Result<()> {
            self.remove(path)
        }
    }

    /// The store as it is left by a failure at each change of `work`, and last by none.
    fn after_each_failure(
        store: &ObjectStore,
        work: impl Fn(&OutputCommitter) -> Result<()>,
    ) -> Vec<ObjectStore> {
        let mut left = Vec::new();
        loop {
            let failing = store.failing_after(left.len());
            let outcome = work(&OutputCommitter::new(&failing, "out"));
            left.push(failing);
            if outcome.is_ok() {
                return left;
            }
        }
    }

    fn before_a_swap() -> ObjectStore {
        let store = ObjectStore::holding(&[("out", &OLD), ("out.millrace-new", &NEW)]);
        store
            .objects
            .borrow_mut()
            .insert("out/_SUCCESS".into(), String::new());
        store
    }

    #[test]
    fn a_whole_answer_outlives_any_failure_of_a_swap_and_of_its_recovery() {
        let swapped = after_each_failure(&before_a_swap(), |it| it.swap().and_then(|()| it.tidy()));
        assert!(swapped.len() > 15);
        for store in &swapped {
            for store in after_each_failure(store, |it| it.recover().map(drop)) {
                assert!(
                    !store.marked().is_empty(),
                    "nothing is whole in {:?}",
                    store.objects
                );
                let mended = store.failing_after(usize::MAX);
                OutputCommitter::new(&mended, "out").recover().unwrap();
                assert!(mended.marked().contains(&"out".into()));
            }
        }
        let finished = swapped.last().unwrap().objects.borrow();
        assert!(finished.values().eq(["", "new 0", "new 1"]));
    }

    #[test]
    fn a_first_answer_is_whole_or_gone_after_recovery() {
        for store in
            after_each_failure(&ObjectStore::holding(&[("out.millrace-new", &NEW)]), |it| {
                it.swap()
            })
        {
            let mended = store.failing_after(usize::MAX);
            OutputCommitter::new(&mended, "out").recover().unwrap();
            assert_eq!(
                mended.exists("out").unwrap(),
                mended.marked().contains(&"out".into())
            );
        }
    }

    #[test]
    fn recovery_leaves_the_user_s_own_files_alone() {
        let store = before_a_swap().failing_after(3);
        assert!(OutputCommitter::new(&store, "out").swap().is_err());
        let store = store.failing_after(usize::MAX);
        store.write_text("out/mine.txt", "mine").unwrap();
        assert_eq!(OutputCommitter::new(&store, "out").recover().unwrap(), None);
        assert_eq!(store.read_text("out/mine.txt").unwrap(), "mine");
    }
}
