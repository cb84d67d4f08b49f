//! Has the C library's allocator use huge pages, which saves a short run a tenth of its time.
//!
//! glibc takes this setting only from the environment, at the start. So the process starts again.

use std::env;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

const VARIABLE: &str = "GLIBC_TUNABLES";

/// Heaps grow in steps that huge pages fit. Large blocks still go back to the system when freed.
const TUNABLES: &str =
    "glibc.malloc.hugetlb=1:glibc.malloc.top_pad=0x4000000:glibc.malloc.mmap_threshold=0x400000";

/// Huge pages hold more than is asked for, which a small `--memory` has no room for.
const LEAST_MEMORY: usize = 128 << 20;

/// Call it before anything is read. It returns if the setting is made already, or cannot be.
pub fn restart_with_them(memory: usize) {
    // The user's own tunables stand.
    if !cfg!(all(target_os = "linux", target_env = "gnu"))
        || memory < LEAST_MEMORY
        || env::var_os(VARIABLE).is_some()
    {
        return;
    }
    let mut arguments = env::args_os();
    let (Ok(program), Some(name)) = (env::current_exe(), arguments.next()) else { return };
    // Under a loader or an emulator, the running program is not this one.
    if program.file_name() == Path::new(&name).file_name() {
        let _ = Command::new(program).arg0(name).args(arguments).env(VARIABLE, TUNABLES).exec();
    }
}
