//! Gets a new thread off the processor of the thread that started it.
//!
//! In a virtual machine Linux often starts it there though another is idle, and takes up to 15 ms to move it.

/// Where the starting thread runs.
#[derive(Clone, Copy)]
pub struct Starter {
    #[cfg(target_os = "linux")]
    processor: usize,
}

#[cfg(target_os = "linux")]
impl Starter {
    pub fn here() -> Self {
        Self {
            processor: rustix::thread::sched_getcpu(),
        }
    }

    /// Moves the calling thread, if it is in the starter's way. It may then run wherever it might before.
    pub fn make_way(self) {
        use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};
        if sched_getcpu() == self.processor
            && self.processor < CpuSet::MAX_CPU
            && let Ok(allowed) = sched_getaffinity(None)
        {
            let mut others = allowed;
            others.unset(self.processor);
            // The system refuses if there is no other, and the thread stays.
            let _ = sched_setaffinity(None, &others).and(sched_setaffinity(None, &allowed));
        }
    }
}

#[cfg(not(target_os = "linux"))]
impl Starter {
    pub fn here() -> Self {
        Self {}
    }

    pub fn make_way(self) {}
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use rustix::thread::sched_getaffinity;

    #[test]
    fn a_thread_that_made_way_is_bound_to_no_processor() {
        let before = sched_getaffinity(None).unwrap();
        Starter::here().make_way();
        assert_eq!(sched_getaffinity(None).unwrap(), before);
    }
}
