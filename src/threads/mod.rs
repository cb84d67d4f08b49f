//! The ways in which threads work together here: side by side, in turn, and one writing behind the others.

mod placement;
mod write_behind;

pub use write_behind::write_behind;

use anyhow::{Context, Result};
use placement::Starter;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Locks a mutex. A panic on another thread is reported when that thread is joined.
pub fn lock<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` on every item, each on a thread of its own, and returns the first error.
pub fn for_each<T: Send>(
    items: &mut [T],
    work: impl Fn(&mut T) -> Result<()> + Sync,
) -> Result<()> {
    let items = Vec::from_iter(items.iter_mut().map(Mutex::new));
    side_by_side(items.len(), &|number| work(&mut lock(&items[number])))
}

/// Not generic, so that a task binary holds the code that starts threads only once.
fn side_by_side(count: usize, work: &(dyn Fn(usize) -> Result<()> + Sync)) -> Result<()> {
    if count == 0 {
        return Ok(());
    }
    std::thread::scope(|scope| {
        let starter = Starter::here();
        let start = |number| {
            std::thread::Builder::new().spawn_scoped(scope, move || {
                starter.make_way();
                work(number)
            })
        };
        let threads: Vec<_> = (1..count).map(start).collect();
        if !threads.is_empty() {
            // A thread has to run before it can make way.
            std::thread::yield_now();
        }
        threads.into_iter().fold(work(0), |outcome, thread| {
            let joined = thread
                .context("cannot start a thread; lower --threads")
                .map(|thread| thread.join());
            outcome.and(joined?.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    })
}

/// A value that numbered pieces of work use one after another.
pub struct Turns<T> {
    value: Mutex<T>,
    /// Changed only while `value` is locked.
    current: AtomicUsize,
    sleepers: AtomicUsize,
    changed: Condvar,
}

const ABANDONED: usize = usize::MAX;

/// Dropping it keeps the turn, to be taken up again.
pub struct Turn<'a, T> {
    turns: &'a Turns<T>,
    value: MutexGuard<'a, T>,
}

impl<T> Turns<T> {
    pub fn new(value: T) -> Self {
        Self {
            value: Mutex::new(value),
            current: 0.into(),
            sleepers: 0.into(),
            changed: Condvar::new(),
        }
    }

    /// Waits until every earlier number has passed on. `None` if some work has failed.
    pub fn wait_for(&self, number: usize) -> Option<Turn<'_, T>> {
        // Most waits are shorter than it takes to sleep and be woken.
        const YIELDS: usize = 200;
        let is_early = || self.is_early(number);
        (0..YIELDS)
            .take_while(|_| is_early())
            .for_each(|_| std::thread::yield_now());
        let mut value = lock(&self.value);
        while is_early() {
            self.sleepers.fetch_add(1, SeqCst);
            value = self
                .changed
                .wait(value)
                .unwrap_or_else(PoisonError::into_inner);
            self.sleepers.fetch_sub(1, SeqCst);
        }
        (!self.is_abandoned()).then_some(Turn { turns: self, value })
    }

    /// Whether an earlier number has yet to pass on.
    pub fn is_early(&self, number: usize) -> bool {
        self.current.load(SeqCst) < number
    }

    pub fn is_abandoned(&self) -> bool {
        self.current.load(SeqCst) == ABANDONED
    }

    /// Runs `work`. If it fails or panics, no thread is left waiting for its turn.
    pub fn guard(&self, work: impl FnOnce() -> Result<()>) -> Result<()> {
        struct Abandon<'a, T>(&'a Turns<T>);
        impl<T> Drop for Abandon<'_, T> {
            fn drop(&mut self) {
                let _locked = lock(&self.0.value);
                self.0.current.store(ABANDONED, SeqCst);
                self.0.changed.notify_all();
            }
        }
        let abandon = Abandon(self);
        work()?;
        std::mem::forget(abandon);
        Ok(())
    }
}

impl<T> Turn<'_, T> {
    pub fn pass_on(self) {
        self.turns.current.fetch_add(1, SeqCst);
        if self.turns.sleepers.load(SeqCst) > 0 {
            self.turns.changed.notify_all();
        }
    }
}

impl<T> Deref for Turn<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Turn<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}
