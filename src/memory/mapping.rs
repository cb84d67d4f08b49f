//! A file that is read where the system's cache holds it, without a copy.
//!
//! Touching a mapped page that the file no longer has raises SIGBUS. The handler here puts zeros in
//! the mapping's place and marks it, so that the reader ends with an error and not with a crash.

use std::ffi::{c_int, c_void};
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

/// The bytes that a file had when it was mapped. What is read of them counts once [`Self::check`] has passed.
pub struct Mapping {
    file: File,
    start: *mut c_void,
    length: usize,
    watch: &'static Watch,
}

// SAFETY: the pointer is only read through, and the mapping lasts as long as the value.
unsafe impl Send for Mapping {}
// SAFETY: as above.
unsafe impl Sync for Mapping {}

impl Mapping {
    /// `None` where the file cannot be mapped, and has to be read.
    pub fn of(file: &File) -> Option<Self> {
        let file = file.try_clone().ok()?;
        let length = usize::try_from(file.metadata().ok()?.len()).ok()?;
        EARLIER_HANDLER.get_or_init(install_handler).as_ref()?;
        let watch = WATCHES
            .iter()
            .find(|watch| !watch.is_taken.swap(true, SeqCst))?;
        // SAFETY: the system chooses a free place, so no memory of ours changes.
        let start = unsafe {
            libc::mmap(
                null_mut(),
                length,
                libc::PROT_READ,
                libc::MAP_SHARED,
                file.as_raw_fd(),
                0,
            )
        };
        if start == libc::MAP_FAILED {
            watch.is_taken.store(false, SeqCst);
            return None;
        }
        watch.has_failed.store(false, SeqCst);
        watch.start.store(start.expose_provenance(), SeqCst);
        watch.length.store(length, SeqCst);
        Some(Self {
            file,
            start,
            length,
            watch,
        })
    }

    /// Fails if some of the bytes that were read may not have been the file's.
    pub fn check(&self) -> io::Result<()> {
        // A cut within the last page raises no signal.
        if self.file.metadata()?.len() < self.length as u64 {
            return Err(io::Error::other(
                "it shrank while it was being read. Run again when nothing writes to it",
            ));
        }
        if self.watch.has_failed.load(SeqCst) {
            return Err(io::Error::other(
                "it was replaced while it was being read, or its disk failed",
            ));
        }
        Ok(())
    }

    /// Takes `part` of the bytes out of this process's memory. Reading it again fetches it again.
    pub fn release(&self, part: &[u8]) {
        /// A multiple of every system's page size.
        const PAGE: usize = 64 << 10;
        let offset = part.as_ptr().addr().wrapping_sub(self.start.addr());
        if offset < self.length {
            let from = offset / PAGE * PAGE;
            let length = (offset + part.len()).min(self.length) - from;
            // SAFETY: the range is within the mapping, whose pages are the file's and so lose nothing.
            unsafe { libc::madvise(self.start.byte_add(from), length, libc::MADV_DONTNEED) };
        }
    }
}

impl AsRef<[u8]> for Mapping {
    fn as_ref(&self) -> &[u8] {
        // SAFETY: the mapping lasts as long as `self`, and the handler keeps all of it readable. Another
        // process may change the bytes; no unsafe code here takes a length or an address from them.
        unsafe { std::slice::from_raw_parts(self.start.cast(), self.length) }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        self.watch.length.store(0, SeqCst);
        // SAFETY: nothing borrows the bytes any more.
        unsafe { libc::munmap(self.start, self.length) };
        self.watch.is_taken.store(false, SeqCst);
    }
}

/// What the handler knows of one mapping.
struct Watch {
    is_taken: AtomicBool,
    start: AtomicUsize,
    length: AtomicUsize,
    has_failed: AtomicBool,
}

static WATCHES: [Watch; 64] = [const {
    Watch {
        is_taken: AtomicBool::new(false),
        start: AtomicUsize::new(0),
        length: AtomicUsize::new(0),
        has_failed: AtomicBool::new(false),
    }
}; 64];

static EARLIER_HANDLER: OnceLock<Option<libc::sigaction>> = OnceLock::new();

/// Returns the handler that it replaces.
fn install_handler() -> Option<libc::sigaction> {
    // SAFETY: zeros are a valid `sigaction`, and the handler has the signature that SA_SIGINFO asks for.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        let mut earlier: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_bus_error as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        (libc::sigaction(libc::SIGBUS, &action, &mut earlier) == 0).then_some(earlier)
    }
}

/// The access that failed is tried again when this returns.
extern "C" fn on_bus_error(signal: c_int, info: *mut libc::siginfo_t, _: *mut c_void) {
    // SAFETY: the system passes a valid description.
    let address = unsafe { (*info).si_addr() }.addr();
    for watch in &WATCHES {
        let length = watch.length.load(SeqCst);
        let start = watch.start.load(SeqCst);
        if address.wrapping_sub(start) < length {
            watch.has_failed.store(true, SeqCst);
            let place = std::ptr::with_exposed_provenance_mut(start);
            let zeros = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_FIXED;
            // SAFETY: this replaces only the mapping, which the failing thread's borrow keeps alive.
            if unsafe { libc::mmap(place, length, libc::PROT_READ, zeros, -1, 0) }
                != libc::MAP_FAILED
            {
                return;
            }
        }
    }
    // The fault is not ours, so its repeat goes to whoever had the signal before.
    if let Some(Some(earlier)) = EARLIER_HANDLER.get() {
        // SAFETY: the system gave us that action.
        unsafe { libc::sigaction(signal, earlier, null_mut()) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;

    fn file_of(bytes: &[u8]) -> File {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(bytes).unwrap();
        file
    }

    #[test]
    fn the_bytes_are_the_files_even_after_a_release() {
        let mut bytes = vec![0; 300_001];
        fastrand::Rng::with_seed(23).fill(&mut bytes);
        let mapping = Mapping::of(&file_of(&bytes)).unwrap();
        assert!(mapping.as_ref() == bytes);
        mapping.release(&mapping.as_ref()[70_000..]);
        mapping.release(&bytes);
        assert!(mapping.as_ref() == bytes);
        mapping.check().unwrap();
    }

    #[test]
    fn a_file_that_shrinks_fails_the_check() {
        let file = file_of(&vec![1; 300_000]);
        let mapping = Mapping::of(&file).unwrap();
        file.set_len(9).unwrap();
        assert!(mapping.check().unwrap_err().to_string().contains("shrank"));
    }

    /// POSIX leaves open what the lost pages hold, and whether touching them raises a signal.
    #[cfg(target_os = "linux")]
    #[test]
    fn touching_lost_pages_is_an_error_and_no_crash() {
        for (left, is_refilled, cause) in [
            (0, false, "shrank"),
            (299_999, false, "shrank"),
            (9, true, "replaced"),
        ] {
            let file = file_of(&vec![1; 300_000]);
            let mapping = Mapping::of(&file).unwrap();
            file.set_len(left).unwrap();
            assert!(mapping.as_ref().contains(&0) && mapping.as_ref().ends_with(&[0]));
            assert_eq!(std::hint::black_box(mapping.as_ref())[299_999], 0);
            if is_refilled {
                file.set_len(300_000).unwrap();
            }
            assert!(mapping.check().unwrap_err().to_string().contains(cause));
        }
    }
}
