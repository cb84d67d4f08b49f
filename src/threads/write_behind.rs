//! Writes on a thread of its own, so that work goes on while the reader is busy.
//!
//! `sort` reads nothing while it writes a temporary file, and a pipe holds 1 MB at most.

use super::lock;
use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Blocks are of one size and used again, so the allocator holds no more than they do.
const BLOCK: usize = 256 << 10;

/// Calls `work` with an output that returns at once, unless blocks of about `limit` bytes are waiting.
///
/// Everything that `work` wrote has been written when this returns, or else it gives the write's error.
pub fn write_behind<T>(
    output: &mut (dyn Write + Send),
    limit: usize,
    work: impl FnOnce(&mut (dyn Write + Send)) -> T,
) -> io::Result<T> {
    let queue = Queue {
        state: Mutex::new(State {
            filled: VecDeque::new(),
            empty: vec![Vec::new(); (limit / BLOCK).max(1)],
            is_closed: false,
        }),
        changed: Condvar::new(),
    };
    std::thread::scope(|scope| {
        let writer = std::thread::Builder::new().spawn_scoped(scope, || queue.copy_to(output))?;
        let outcome = work(&mut Entrance(&queue));
        let written = writer.join();
        written.unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        Ok(outcome)
    })
}

struct Queue {
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    filled: VecDeque<Vec<u8>>,
    /// The last is used first, so a block gets its memory only when the others are waiting.
    empty: Vec<Vec<u8>>,
    /// The work has ended, or the output has failed.
    is_closed: bool,
}

impl Queue {
    /// Waits until the state `is_ready`, or closed.
    fn wait_until(&self, is_ready: fn(&State) -> bool) -> MutexGuard<'_, State> {
        self.changed
            .wait_while(lock(&self.state), |it| !it.is_closed && !is_ready(it))
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` once the output has failed.
    fn take_empty(&self) -> Option<Vec<u8>> {
        let mut state = self.wait_until(|state| !state.empty.is_empty());
        state.empty.pop().filter(|_| !state.is_closed)
    }

    /// `None` once the work has ended and all is written.
    fn take_filled(&self) -> Option<Vec<u8>> {
        let mut state = self.wait_until(|state| !state.filled.is_empty());
        state.filled.pop_front()
    }

    fn copy_to(&self, output: &mut dyn Write) -> io::Result<()> {
        while let Some(mut block) = self.take_filled() {
            output.write_all(&block).inspect_err(|_| self.close())?;
            block.clear();
            lock(&self.state).empty.push(block);
            self.changed.notify_all();
        }
        Ok(())
    }

    fn close(&self) {
        lock(&self.state).is_closed = true;
        self.changed.notify_all();
    }
}

/// Dropping it closes the queue, so the writing thread ends even after a panic.
struct Entrance<'a>(&'a Queue);

impl Write for Entrance<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Self(queue) = self;
        let mut block = queue.take_empty().ok_or(io::ErrorKind::Other)?;
        let length = bytes.len().min(BLOCK);
        block.reserve_exact(BLOCK);
        block.extend_from_slice(&bytes[..length]);
        lock(&queue.state).filled.push_back(block);
        queue.changed.notify_all();
        Ok(length)
    }

    /// Every write is on its way already.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for Entrance<'_> {
    fn drop(&mut self) {
        self.0.close();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
    use std::sync::mpsc;

    /// Calls its function at each write.
    struct Output<F>(F);

    impl<F: FnMut(&[u8]) -> io::Result<()>> Write for Output<F> {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0(bytes).map(|()| bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    #[test]
    fn every_byte_arrives_in_order_and_no_more_than_the_limit_behind() {
        const PIECE: usize = BLOCK + 7;
        let mut sent = vec![0; 20 * PIECE];
        fastrand::Rng::with_seed(31).fill(&mut sent);
        for limit in [0, BLOCK, 5 * BLOCK, 100 * BLOCK] {
            let mut arrived = Vec::new();
            let count = AtomicUsize::new(0);
            let mut output = Output(|bytes: &[u8]| {
                arrived.extend_from_slice(bytes);
                count.store(arrived.len(), SeqCst);
                Ok(())
            });
            write_behind(&mut output, limit, |output| {
                for (pieces, piece) in (1..).zip(sent.chunks(PIECE)) {
                    output.write_all(piece).unwrap();
                    assert!(pieces * PIECE <= count.load(SeqCst) + limit.max(BLOCK));
                }
            })
            .unwrap();
            assert!(arrived == sent, "{limit}");
        }
    }

    #[test]
    fn work_goes_on_while_the_output_takes_nothing() {
        let (release, released) = mpsc::channel();
        let mut arrived = Vec::new();
        let mut output = Output(|bytes: &[u8]| {
            arrived.extend_from_slice(bytes);
            Ok(())
        });
        let mut held_up = Output(move |bytes: &[u8]| {
            released.recv().unwrap();
            output.write_all(bytes)
        });
        write_behind(&mut held_up, 3 * BLOCK, |output| {
            (1..=3).for_each(|number| output.write_all(&[number]).unwrap());
            (1..=3).for_each(|_| release.send(()).unwrap());
        })
        .unwrap();
        assert_eq!(arrived, [1, 2, 3]);
    }

    #[test]
    fn an_output_that_fails_stops_the_work_and_gives_its_own_error() {
        let mut full = Output(|_: &[u8]| Err(io::ErrorKind::StorageFull.into()));
        let endless = |output: &mut (dyn Write + Send)| while output.write_all(b"x").is_ok() {};
        let error = write_behind(&mut full, 3 * BLOCK, endless).unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::StorageFull);
    }
}
