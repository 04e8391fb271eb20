//! How much memory a fit may use.

use std::fs;
use std::path::Path;

/// The bytes that a fit may take: the least of what the machine, the container and `ulimit -v` allow,
/// where the system tells (Linux).
pub fn available_memory() -> Option<usize> {
    let kib = |file, key| number_after(Path::new(file), key).map(|it| it.saturating_mul(1024));
    let address_space = number_after(Path::new("/proc/self/limits"), "Max address space")
        .map(|limit| limit.saturating_sub(kib("/proc/self/status", "VmSize:").unwrap_or(0)));
    [kib("/proc/meminfo", "MemAvailable:"), address_space]
        .into_iter()
        .chain([control_group_limit()])
        .flatten()
        .min()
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
