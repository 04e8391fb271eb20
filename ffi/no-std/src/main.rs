//! Fits a model and extracts features with only `core` and `alloc`.

#![no_std]
#![no_main]

extern crate alloc;

mod platform;

use alloc::{vec, vec::Vec};
use platform::{allocations, say};
use spadec::{Cohort, Error, ModelView, Options, Scan, Volume};

const SHAPE: [usize; 3] = [12, 10, 8];
const VOXELS: usize = SHAPE[0] * SHAPE[1] * SHAPE[2];
static MASK: [u8; VOXELS] = [1; VOXELS];

/// A gradient along the first axis, under noise.
fn image(slope: f32) -> Vec<f32> {
    let mut state = slope.to_bits();
    let voxel = |index| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        slope * (index % SHAPE[0]) as f32 + state as f32 / u32::MAX as f32
    };
    (0..VOXELS).map(voxel).collect()
}

fn scan(image: &[f32], voxel_size: f64) -> Result<Scan<'_>, Error> {
    let mut voxel_to_world = [[0.0; 4]; 3];
    (0..3).for_each(|axis| voxel_to_world[axis][axis] = voxel_size);
    Scan::new(
        Volume::new(image, SHAPE)?,
        Volume::new(&MASK[..], SHAPE)?,
        voxel_to_world,
    )
}

fn run() -> Result<(), Error> {
    let mut cohort = Cohort::new();
    for slope in [-1.0, 0.5, 1.5, 2.0] {
        cohort.add_scan(&scan(&image(slope), 2.0)?)?;
    }
    let mut options = Options::default();
    (options.max_basis_size, options.scale_profile) = (Some(20), true);
    let fit = spadec::fit(&cohort, &options)?;
    let (steep, mut workspace) = (image(3.0), vec![0.0; fit.model.view().workspace_len()]);

    let before = allocations();
    let model = ModelView::new(fit.model.as_bytes())?;
    let features = model.extract_in((&scan(&steep, 2.0)?).into(), &mut workspace)?;
    let ratio = features.theta()[0] / fit.features[2].theta()[0];
    assert!(
        (ratio - 2.0).abs() < 0.05,
        "twice the gradient gave {ratio} times the theta"
    );
    let larger = model.extract_in((&scan(&steep, 2.5)?).into(), &mut workspace)?;
    assert!(larger.diagnostics().outside_share > 0.2 && larger.scale_profile().is_some());
    assert!(
        model
            .extract_in((&scan(&steep, 0.01)?).into(), &mut workspace)
            .is_err()
    );
    let during = allocations() - before;
    assert!(
        before > 0 && during == 0,
        "extraction allocated {during} times"
    );

    say(format_args!(
        "without std: {before} allocations to fit, {during} to extract"
    ));
    Ok(())
}

#[unsafe(no_mangle)]
extern "C" fn main() -> i32 {
    i32::from(
        run()
            .inspect_err(|error| say(format_args!("{error}")))
            .is_err(),
    )
}
