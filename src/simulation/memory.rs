//! Refuses a run that the machine has no memory for, before any of it is made.

use crate::Error;
use crate::case::Case;

/// The most bytes that starting a run takes for each particle, which is first made in double precision.
const PARTICLE: usize = 2100;
/// The same with a file's columns, and the boxes that are tried for it.
pub const FROM_FILE: usize = 3200;

/// The same for each particle or cell of a case.
pub fn bytes_each(case: &Case) -> usize {
    match (case.method.is_grid(), case.value("precision") == "64") {
        (false, _) => PARTICLE,
        (true, false) => 200,
        (true, true) => 300,
    }
}

/// What the system says that it can give, and what is left of this process's control group.
#[cfg(not(target_arch = "wasm32"))]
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
    Some(std::path::Path::new(own).ancestors().filter_map(limit).fold(free, usize::min))
}

#[cfg(not(target_arch = "wasm32"))]
pub fn check(count: usize, bytes_each: usize) -> Result<(), Error> {
    /// Less than this is not worth asking about.
    const SLIGHT: usize = 1 << 26;
    let needed = count.saturating_mul(bytes_each);
    // Asking for the addresses touches no memory, and meets any limit that is set on the process.
    let has_addresses = || std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(needed).is_ok();
    if needed < SLIGHT || (available().is_none_or(|available| needed <= available) && has_addresses()) {
        return Ok(());
    }
    Err(Error::Engine(format!(
        "a run of {count} particles or cells needs about {:.1} GB of memory, and this process cannot have that much; \
         lower n, or allow it more",
        needed as f64 / 1e9
    )))
}

/// A browser does not say what it has, and never takes back what was asked for. The page recovers if it runs out.
#[cfg(target_arch = "wasm32")]
pub fn check(_count: usize, _bytes_each: usize) -> Result<(), Error> {
    Ok(())
}
