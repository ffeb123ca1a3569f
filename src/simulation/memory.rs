//! Refuses a run or a file that the machine has no memory for, before any of it is made.

use crate::Error;

/// The most bytes that opening a file takes for each particle, with its columns and the boxes that are tried for it.
pub const FROM_FILE: usize = 3200;

/// What the system says that it can give, and what is left of this process's control group.
fn available() -> Option<usize> {
    let read = |path: &str| std::fs::read_to_string(path).ok();
    let field = |text: &str, name: &str| {
        text.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse::<usize>().ok())
    };
    let system = read("/proc/meminfo")?;
    let free = 1024 * (field(&system, "MemAvailable:")? + field(&system, "SwapFree:").unwrap_or_default());
    let groups = read("/proc/self/cgroup").unwrap_or_default();
    let own = groups.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or("/");
    let limit = |group: &std::path::Path| field(&read(&format!("/sys/fs/cgroup{}/memory.max", group.display()))?, "");
    let held = 1024 * read("/proc/self/status").and_then(|status| field(&status, "RssAnon:")).unwrap_or_default();
    let left = std::path::Path::new(own).ancestors().filter_map(limit).map(|limit| limit.saturating_sub(held));
    Some(left.fold(free, usize::min))
}

/// Asking for the addresses touches no memory, and meets any limit that is set on the process. It asks the system
/// directly, as a program's own allocator may take a refusal for the end.
fn has_addresses(bytes: std::num::NonZeroUsize) -> bool {
    use std::alloc::{GlobalAlloc, Layout, System};
    // SAFETY: the size is not zero, and what is granted is given back with the same layout.
    Layout::array::<u8>(bytes.get()).is_ok_and(|layout| unsafe {
        let granted = std::ptr::NonNull::new(std::hint::black_box(System.alloc(layout)));
        granted.inspect(|memory| System.dealloc(memory.as_ptr(), layout)).is_some()
    })
}

/// Refuses `task` unless this many more bytes can be had.
pub fn check_for(bytes: usize, task: &str) -> Result<(), Error> {
    /// Less than this is not worth asking about.
    const SLIGHT: usize = 1 << 24;
    let fits = || available().is_none_or(|left| bytes <= left) && bytes.try_into().is_ok_and(has_addresses);
    // A browser does not say what it has, and never takes back what was asked for. The page recovers if it runs out.
    if cfg!(target_arch = "wasm32") || bytes < SLIGHT || fits() {
        return Ok(());
    }
    Err(Error::Engine(format!(
        "{task} needs about {} GB of memory, and this process cannot have that much; make it smaller, or allow the \
         process more",
        crate::error::short(bytes as f64 / 1e9)
    )))
}

pub fn check(count: usize, bytes_each: usize) -> Result<(), Error> {
    check_for(count.saturating_mul(bytes_each), &format!("a run of {count} particles or cells"))
}
