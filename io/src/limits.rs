//! Bounds on what a file may ask for. docs/input.md states them.

use crate::error::{Result, bail};

pub const AXIS_LENGTH: u64 = 1_000_000;
pub const VOXELS: u64 = 1 << 31;
pub const DATA_BYTES: u64 = 8 << 30;
/// A text header, NIfTI extensions, or whatever else is skipped before the voxels.
pub const HEADER_BYTES: u64 = 16 << 20;
const HEADER_LINES: usize = 200_000;
pub const DATA_FILES: usize = 20_000;
/// Deflate cannot expand its input by more than this.
pub const DEFLATE_RATIO: u64 = 1032;

/// The lengths of an array's axes, if the array is within the limits.
pub fn checked_sizes(sizes: &[i64], sample_bytes: usize) -> Result<Vec<usize>> {
    let shown = || {
        let sizes: Vec<String> = sizes.iter().map(i64::to_string).collect();
        sizes.join(" x ")
    };
    if sizes.iter().any(|&size| size < 1) {
        bail!("its header gives the impossible size {}", shown());
    }
    let count = (sizes.iter()).fold(1, |count: u64, &size| count.saturating_mul(size as u64));
    let bytes = count.saturating_mul(sample_bytes as u64);
    let limit = if sizes.iter().any(|&size| size as u64 > AXIS_LENGTH) {
        format!("{AXIS_LENGTH} voxels along an axis")
    } else if count > VOXELS {
        format!("{VOXELS} voxels")
    } else if bytes > DATA_BYTES {
        format!("{} GiB of voxel data", DATA_BYTES >> 30)
    } else if isize::try_from(bytes).is_err() {
        "this computer's address space".into()
    } else {
        return Ok(sizes.iter().map(|&size| size as usize).collect());
    };
    bail!(
        "its header promises {} voxels, past the limit of {limit}",
        shown()
    )
}

pub fn check_header_length(bytes: u64) -> Result<()> {
    if bytes > HEADER_BYTES {
        bail!(
            "its header is longer than the limit of {} MiB",
            HEADER_BYTES >> 20
        );
    }
    Ok(())
}

pub fn check_header_lines(count: usize) -> Result<()> {
    if count > HEADER_LINES {
        bail!("its header is longer than the limit of {HEADER_LINES} lines");
    }
    Ok(())
}
