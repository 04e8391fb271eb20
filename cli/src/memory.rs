//! How much memory a fit may use.

use std::fs;
use std::path::Path;

/// Parses sizes such as `4G`, `512MB` or `1.5GiB`; each unit is 1024 of the one before.
pub fn parse_size(text: &str) -> Result<usize, String> {
    let lower = text.trim().to_ascii_lowercase();
    let (number, unit) = lower.split_at(lower.find(char::is_alphabetic).unwrap_or(lower.len()));
    let power = match unit {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(1),
        "m" | "mb" | "mib" => Some(2),
        "g" | "gb" | "gib" => Some(3),
        "t" | "tb" | "tib" => Some(4),
        _ => None,
    };
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number * 1024f64.powi(power) >= 1024.0 => {
            Ok((number * 1024f64.powi(power)) as usize)
        }
        _ => Err("give a size with its unit, such as 4G or 512M".into()),
    }
}

/// The least of what the machine, the container and `ulimit -v` allow, where the system tells (Linux).
pub fn available() -> Option<usize> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes() {
        assert_eq!(parse_size("512M"), Ok(512 << 20));
        assert_eq!(parse_size("1.5 GiB"), Ok(3 << 29));
        assert_eq!(parse_size("1048576"), Ok(1 << 20));
        for bad in ["", "4", "-1G", "G", "4 lots", "nan"] {
            assert!(parse_size(bad).is_err(), "{bad}");
        }
    }
}
