//! Bounds on what DICOM files may ask for. docs/dicom.md states them.

/// Sequences within sequences.
pub const NESTING: usize = 32;
/// Elements and items of one file.
pub const ELEMENTS: usize = 3_000_000;
/// All that comes before the pixels, after inflation.
pub const HEADER_BYTES: u64 = 256 << 20;
/// Frames of one file, and slices of one series.
pub const FRAMES: usize = 100_000;
/// Pixels of one frame, times their channels.
pub const FRAME_SAMPLES: usize = 1 << 25;
/// The compressed data of one frame.
pub const FRAME_BYTES: u64 = 256 << 20;
pub const FRAGMENTS: usize = 1_000_000;
/// ROIs or segments of one file.
pub const REGIONS: usize = 10_000;
/// Points of the contours of one region.
pub const POINTS: usize = 5_000_000;
/// How often the contours of one region cross a row of voxels.
pub const CROSSINGS: usize = 20_000_000;
/// Voxels of the box around one region.
pub const REGION_VOXELS: usize = 1 << 29;
/// Files and folders below one folder.
pub const FOLDER_ENTRIES: usize = 5_000_000;
