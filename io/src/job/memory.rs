//! How much memory a fit may use.

use std::fs;
use std::path::Path;

/// The bytes that a fit may take: the least of what the machine, the container and `ulimit -v` allow,
/// where the system tells (Linux and Windows).
pub fn available_memory() -> Option<usize> {
    #[cfg(windows)]
    if let Some(free) = free_on_windows() {
        return Some(free);
    }
    let kib = |file, key| number_after(Path::new(file), key).map(|it| it.saturating_mul(1024));
    let address_space = number_after(Path::new("/proc/self/limits"), "Max address space")
        .map(|limit| limit.saturating_sub(kib("/proc/self/status", "VmSize:").unwrap_or(0)));
    [kib("/proc/meminfo", "MemAvailable:"), address_space]
        .into_iter()
        .chain([control_group_limit()])
        .flatten()
        .min()
}

/// The least of the free memory, of what may still be committed, and of the free address space.
#[cfg(windows)]
#[allow(unsafe_code)]
fn free_on_windows() -> Option<usize> {
    /// MEMORYSTATUSEX. Each pair is a total and its free part.
    #[repr(C)]
    #[derive(Default)]
    struct Status {
        length: u32,
        load: u32,
        pairs: [[u64; 2]; 3],
        reserved: u64,
    }
    #[link(name = "kernel32")]
    unsafe extern "system" {
        safe fn GlobalMemoryStatusEx(status: &mut Status) -> i32;
    }
    let mut status = Status {
        length: size_of::<Status>() as u32,
        ..Status::default()
    };
    let is_known = GlobalMemoryStatusEx(&mut status) != 0;
    let free = status.pairs.map(|[_, free]| free).into_iter().min()?;
    usize::try_from(free).ok().filter(|_| is_known)
}

/// Containers and cluster jobs are limited by their control group or by one above it.
fn control_group_limit() -> Option<usize> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let limits = groups.lines().filter_map(|line| {
        let (root, file, group) = match line.split_once(':')?.1.split_once(':')? {
            ("", group) => ("/sys/fs/cgroup", "memory.max", group),
            ("memory", group) => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => return None,
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        groups
            .filter_map(|group| number_after(&Path::new(root).join(group).join(file), ""))
            .min()
    });
    limits.min()
}

fn number_after(file: &Path, key: &str) -> Option<usize> {
    let text = fs::read_to_string(file).ok()?;
    let rest = text.lines().find_map(|line| line.strip_prefix(key))?;
    rest.split_whitespace().next()?.parse().ok()
}
