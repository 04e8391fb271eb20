//! Each stage of a fit, and the use of a model.

#[path = "../tests/common/mod.rs"]
mod common;

use common::*;
use criterion::{Criterion, criterion_group, criterion_main};
use spadec::{Alignment, Basis, Fitter, Grid, ModelView, Progress, Samples, Selection, Stage};
use std::hint::black_box;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

fn resampling(criterion: &mut Criterion) {
    // The same voxels, turned by 37 degrees about two axes.
    let oblique = [
        [1.2, -0.96, 1.08, 0.0],
        [0.9, 1.28, -1.44, 0.0],
        [0.0, 1.2, 2.4, 0.0],
    ];
    for (name, to_world) in [("upright", UPRIGHT), ("oblique", oblique)] {
        let image = Image::tumour([64, 48, 32], to_world, 1);
        for spacing in [1.5, 2.0, 3.5, 6.0] {
            let grid = Grid::new(3, spacing, Alignment::Centroid).unwrap();
            criterion.bench_function(&format!("resample/{spacing} mm {name}"), |bencher| {
                bencher.iter(|| Samples::from_scan(&image.scan(), &grid).unwrap())
            });
        }
    }
}

fn basis(criterion: &mut Criterion) {
    let domains = [
        ("dense", scattered(3, 200, 1), 100),
        ("line", lattice(&[5000]), 100),
        ("plane", lattice(&[70, 72]), 200),
        ("volume", lattice(&[15, 17, 20]), 200),
        ("scattered", scattered(3, 2000, 1), 200),
    ];
    for (name, sites, size) in domains {
        let (dimension, sites) = (sites[0].len(), sites.concat());
        criterion.bench_function(&format!("basis/{name}"), |bencher| {
            bencher.iter(|| Basis::new(dimension, &sites, size).unwrap())
        });
    }
}

/// Times the stages around the basis by their progress reports, and cancels when one is over.
fn fitting(criterion: &mut Criterion) {
    let cohort = cohort(&patients(&lattice(&[15, 17, 20]), 24, 0.5, 1)).unwrap();
    let sites: Vec<f64> = cohort
        .samples()
        .iter()
        .flat_map(Samples::coordinates)
        .copied()
        .collect();
    let basis = Basis::new(3, &sites, 200).unwrap();
    for stage in [
        Stage::Domain,
        Stage::CrossValidation,
        Stage::Moments,
        Stage::Selection,
        Stage::Refinement,
        Stage::Features,
    ] {
        let selection = if stage == Stage::CrossValidation {
            Selection::CrossValidation
        } else {
            Selection::Aic
        };
        let options = options(|o| (o.basis_sizes, o.selection) = (vec![50, 100, 200], selection));
        let once = |_| {
            let mut began = None;
            let mut observer = |progress: Progress| {
                began = began.or((progress.stage == stage).then(Instant::now));
                if began.is_some() && progress.stage != stage {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            drop(
                Fitter::new(&options)
                    .with_basis(&basis)
                    .on_progress(&mut observer)
                    .fit(&cohort),
            );
            began.unwrap().elapsed()
        };
        criterion.bench_function(&format!("fit/{}", stage.name()), |bencher| {
            bencher.iter_custom(|runs| (0..runs).map(once).sum())
        });
    }
}

fn using_a_model(criterion: &mut Criterion) {
    let images = tumours([32, 24, 16], 24);
    let fit = fit_images(&images, |o| o.basis_sizes = vec![100]).unwrap();
    let (model, larger) = (fit.model.view(), Image::tumour([38, 28, 19], UPRIGHT, 2));
    let mut workspace = vec![0.0; model.workspace_len()];
    criterion.bench_function("model/load", |bencher| {
        bencher.iter(|| ModelView::new(black_box(model.as_bytes())).unwrap())
    });
    for (name, scan) in [
        ("inside", images[0].scan()),
        ("partly outside", larger.scan()),
    ] {
        criterion.bench_function(&format!("model/extract {name}"), |bencher| {
            bencher.iter(|| {
                model
                    .extract_in((&scan).into(), &mut workspace)
                    .unwrap()
                    .mean()
            })
        });
    }
    let voxels = model.locate(&images[0].scan()).unwrap();
    criterion.bench_function("model/predict", |bencher| {
        bencher.iter(|| {
            model
                .predict(&fit.features[0], &voxels.coordinates)
                .unwrap()
        })
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    targets = resampling, basis, fitting, using_a_model
}
criterion_main!(benches);
