//! The lesion frame: one patient, and fits of growing cohorts.

#[path = "../tests/common/mod.rs"]
mod common;
#[path = "../tests/lesion/phantom.rs"]
#[allow(dead_code)]
mod phantom;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use phantom::*;
use spadec::{Cohort, Moments, Scan, Volume};
use std::time::Duration;

/// The sizes are near those of a lung nodule in CT, a sarcoma in PET and a breast lesion in ultrasound.
fn one_patient(criterion: &mut Criterion) {
    for (name, dimension, side, shear) in [
        ("small", 3, 24, 0.0),
        ("medium", 3, 48, 0.0),
        ("oblique", 3, 48, 0.2),
        ("picture", 2, 300, 0.0),
    ] {
        let mut image = Phantom::new(1).scan(dimension, side, 20.0);
        (1..dimension).for_each(|axis| image.voxel_to_world[0][axis] = shear);
        let values: Vec<f32> = image.values.iter().map(|&value| value as f32).collect();
        let (values, mask) = (
            Volume::new(&values[..], image.shape),
            Volume::new(&image.mask[..], image.shape),
        );
        let scan = Scan::new(values.unwrap(), mask.unwrap(), image.voxel_to_world).unwrap();
        for window in WINDOWS {
            let (fit, moments) = (
                fitted(dimension, window),
                Moments::from_scan(&scan, window).unwrap(),
            );
            let (model, mut group) = (
                fit.model.view(),
                criterion.benchmark_group(format!("{name}/{}", window.name())),
            );
            let mut workspace = vec![0.0; model.workspace_len()];
            group.bench_function("moments", |bencher| {
                bencher.iter(|| Moments::from_scan(&scan, window).unwrap())
            });
            for (from, patient) in [
                ("extract", (&scan).into()),
                ("extract from moments", (&moments).into()),
            ] {
                group.bench_function(from, |bencher| {
                    bencher.iter(|| model.extract_in(patient, &mut workspace).unwrap().mean())
                });
            }
        }
    }
}

fn cohorts(criterion: &mut Criterion) {
    for window in WINDOWS {
        let (mut options, mut group) = (
            lesion_options(window),
            criterion.benchmark_group(format!("fit/{}", window.name())),
        );
        options.threads = 1;
        let mut cohort = Cohort::for_options(&options);
        for patients in [100, 1000] {
            for seed in cohort.len() as u64..patients {
                cohort
                    .add_scan(
                        &Phantom::new(seed)
                            .scan(3, 18 + seed as usize % 9, 10.0)
                            .scan(),
                    )
                    .unwrap();
            }
            group.throughput(Throughput::Elements(patients));
            group.bench_function(BenchmarkId::from_parameter(patients), |bencher| {
                bencher.iter(|| spadec::fit(&cohort, &options).unwrap())
            });
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
    targets = one_patient, cohorts
}
criterion_main!(benches);
