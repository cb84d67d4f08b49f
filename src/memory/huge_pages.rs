//! An allocator that puts large blocks on huge pages.

use super::pool;
use std::alloc::{GlobalAlloc, Layout, System};

/// The system's allocator, except that on Linux a block of 2 MiB or more asks for huge pages, and
/// blocks of 32 KiB or more share a few while those have room.
///
/// Totals and sorted records are touched in no order, and on small pages many a touch misses the
/// processor's cache of addresses. A binary that wants it says:
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: millrace::main::HugePages = millrace::main::HugePages;
/// ```
pub struct HugePages;

const HUGE_PAGE: usize = 2 << 20;

#[inline]
fn is_large(size: usize, alignment: usize) -> bool {
    cfg!(target_os = "linux") && size >= HUGE_PAGE && alignment <= HUGE_PAGE
}

#[inline]
fn is_middling(size: usize, alignment: usize) -> bool {
    cfg!(target_os = "linux")
        && (pool::UNIT / 2..HUGE_PAGE).contains(&size)
        && alignment <= pool::UNIT
}

#[inline]
fn is_for_system(size: usize, alignment: usize) -> bool {
    !is_large(size, alignment) && !is_middling(size, alignment)
}

// SAFETY: a block's layout decides whether it is a mapping of its own, and its address whether it is the
// pool's, so each goes back to where it came from. A mapping is aligned to a huge page, at least as long as
// asked, and zeroed. The pool is such a mapping, and gives each of its units to one block at a time.
unsafe impl GlobalAlloc for HugePages {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if is_large(layout.size(), layout.align()) {
            return blocks::map(layout.size());
        }
        // SAFETY: the caller's promises are those that `System` needs.
        shared::take(layout).unwrap_or_else(|| unsafe { System.alloc(layout) })
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if is_large(layout.size(), layout.align()) {
            return blocks::map(layout.size());
        }
        // SAFETY: as in `alloc`, and a block of the pool has room for its layout.
        unsafe {
            let Some(block) = shared::take(layout) else {
                return System.alloc_zeroed(layout);
            };
            block.write_bytes(0, layout.size());
            block
        }
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller gives up a block that was allocated with this layout.
        unsafe {
            if is_large(layout.size(), layout.align()) {
                blocks::unmap(block, layout.size());
            } else if !shared::give_back(block, layout) {
                System.dealloc(block, layout);
            }
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let sizes = [layout.size(), size];
        // SAFETY: the block was allocated with this layout, and the caller promises that `size` makes a
        // valid one. A new block is apart from the old, and both hold the bytes that are copied.
        unsafe {
            if sizes
                .iter()
                .all(|&size| is_for_system(size, layout.align()))
            {
                return System.realloc(block, layout, size);
            }
            if sizes.iter().all(|&size| is_large(size, layout.align())) {
                return blocks::remap(block, layout.size(), size);
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}

/// The process's one pool, which is mapped when it is first needed.
mod shared {
    use super::pool::{self, Pool};
    use super::{Layout, blocks, is_middling};
    use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};
    use std::sync::{Mutex, PoisonError};

    static POOL: Mutex<Pool> = Mutex::new(Pool::EMPTY);
    /// Used only while `POOL` is locked.
    static START: AtomicPtr<u8> = AtomicPtr::new(std::ptr::null_mut());

    /// `None` if the block is not of middling size, or there is no room.
    #[inline]
    pub fn take(layout: Layout) -> Option<*mut u8> {
        if !is_middling(layout.size(), layout.align()) {
            return None;
        }
        let mut pool = POOL.lock().unwrap_or_else(PoisonError::into_inner);
        if START.load(Relaxed).is_null() {
            START.store(blocks::map(pool::LENGTH), Relaxed);
        }
        let start = Some(START.load(Relaxed)).filter(|start| !start.is_null())?;
        Some(start.wrapping_add(pool.take(layout.size())?))
    }

    /// Says whether the block was the pool's.
    #[inline]
    pub fn give_back(block: *mut u8, layout: Layout) -> bool {
        if !is_middling(layout.size(), layout.align()) {
            return false;
        }
        let mut pool = POOL.lock().unwrap_or_else(PoisonError::into_inner);
        let start = START.load(Relaxed);
        let offset = block.addr().wrapping_sub(start.addr());
        let is_own = !start.is_null() && offset < pool::LENGTH;
        if is_own {
            pool.give_back(offset, layout.size());
        }
        is_own
    }
}

/// Mappings of whole huge pages. A null pointer says that there is no memory.
mod blocks {
    use super::HUGE_PAGE;
    use std::ptr::null_mut;

    fn rounded(size: usize) -> usize {
        size.next_multiple_of(HUGE_PAGE)
    }

    #[inline(never)]
    pub fn map(size: usize) -> *mut u8 {
        let length = rounded(size);
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: the mapping is new, and only the spare ends around its aligned part are given back.
        unsafe {
            let spacious = libc::mmap(null_mut(), length + HUGE_PAGE, access, kind, -1, 0);
            if spacious == libc::MAP_FAILED {
                return null_mut();
            }
            let before = spacious.addr().wrapping_neg() % HUGE_PAGE;
            let block = spacious.byte_add(before);
            if before > 0 {
                libc::munmap(spacious, before);
            }
            libc::munmap(block.byte_add(length), HUGE_PAGE - before);
            // A system without huge pages refuses, and the block serves as it is.
            #[cfg(target_os = "linux")]
            libc::madvise(block, length, libc::MADV_HUGEPAGE);
            block.cast()
        }
    }

    /// # Safety
    /// `block` was mapped here for `size` bytes, and is not used again.
    pub unsafe fn unmap(block: *mut u8, size: usize) {
        // SAFETY: the caller's promise.
        unsafe { libc::munmap(block.cast(), rounded(size)) };
    }

    /// Moves the pages instead of copying them.
    ///
    /// # Safety
    /// As for [`unmap`], unless the result is null.
    #[cfg(target_os = "linux")]
    pub unsafe fn remap(block: *mut u8, size: usize, new_size: usize) -> *mut u8 {
        if rounded(size) == rounded(new_size) {
            return block;
        }
        // Left to itself, the system might choose a place that is not aligned.
        let place = map(new_size);
        if place.is_null() {
            return place;
        }
        let how = libc::MREMAP_MAYMOVE | libc::MREMAP_FIXED;
        // SAFETY: the block is the caller's to move, and it replaces only the mapping that was just made.
        // If that fails, the place may already be another thread's, so it is not touched again.
        let moved =
            unsafe { libc::mremap(block.cast(), rounded(size), rounded(new_size), how, place) };
        if moved == libc::MAP_FAILED {
            null_mut()
        } else {
            moved.cast()
        }
    }

    #[cfg(not(target_os = "linux"))]
    pub unsafe fn remap(_: *mut u8, _: usize, _: usize) -> *mut u8 {
        unreachable!("only Linux has large blocks")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_holds_what_a_vector_holds_as_it_grows_and_shrinks() {
        let mut random = fastrand::Rng::with_seed(22);
        let sizes = [
            1,
            4096,
            pool::UNIT / 2,
            3 * pool::UNIT + 1,
            HUGE_PAGE - 1,
            HUGE_PAGE,
            HUGE_PAGE + 1,
            2 * HUGE_PAGE,
            3 * HUGE_PAGE + 5,
        ];
        for first_size in sizes {
            let mut layout = Layout::from_size_align(first_size, 64).unwrap();
            let mut twin = vec![0; first_size];
            // SAFETY: the block is used within its present layout, and freed once.
            unsafe {
                let mut block = HugePages.alloc_zeroed(layout);
                for _ in 0..20 {
                    assert!(!block.is_null() && block.addr().is_multiple_of(layout.align()));
                    assert!(std::slice::from_raw_parts(block, twin.len()) == twin);
                    let size = sizes[random.usize(..sizes.len())];
                    let byte = random.u8(1..);
                    block = HugePages.realloc(block, layout, size);
                    layout = Layout::from_size_align(size, layout.align()).unwrap();
                    if size > twin.len() {
                        block.add(twin.len()).write_bytes(byte, size - twin.len());
                    }
                    twin.resize(size, byte);
                }
                HugePages.dealloc(block, layout);
            }
        }
    }

    #[test]
    fn more_blocks_than_the_pool_holds_are_zeroed_and_apart() {
        let layout = Layout::from_size_align(HUGE_PAGE / 2, 8).unwrap();
        // The second round gets blocks that have been written to.
        for _ in 0..2 {
            // SAFETY: each block is used within its layout, and freed once.
            unsafe {
                let bytes = |block| std::slice::from_raw_parts_mut::<u8>(block, layout.size());
                let blocks = [(); 12].map(|()| HugePages.alloc_zeroed(layout));
                for (mark, block) in (1..).zip(blocks) {
                    assert!(bytes(block) == vec![0; layout.size()]);
                    bytes(block).fill(mark);
                }
                for (mark, block) in (1..).zip(blocks) {
                    assert!(bytes(block) == vec![mark; layout.size()]);
                    HugePages.dealloc(block, layout);
                }
            }
        }
    }
}
