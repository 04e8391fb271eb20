//! Seeded properties, each on several kinds of domain.

use crate::common::*;
use approx::assert_relative_eq;
use spadec::Fit;

fn default_fit(tables: &[Table]) -> Fit {
    fit(tables, |o| o.max_basis_size = Some(40))
}

fn on_each_domain(check: impl Fn(Vec<Table>, Fit, &mut Random)) {
    let domains = [
        scattered(1, 150, 1),
        lattice(&[260]),
        lattice(&[16, 16]),
        scattered(2, 250, 2),
        lattice(&[6, 7, 8]),
        scattered(3, 120, 3),
    ];
    for (seed, sites) in (0..).zip(domains) {
        let tables = patients(&sites, 11, 0.75, seed);
        let fit = default_fit(&tables);
        check(tables, fit, &mut Random(seed));
    }
}

#[test]
fn patient_order_changes_no_bit() {
    on_each_domain(|tables, fit, random| {
        let mut order: Vec<usize> = (0..tables.len()).collect();
        random.shuffle(&mut order);
        let shuffled = default_fit(&order.iter().map(|&j| tables[j].clone()).collect::<Vec<_>>());
        assert_eq!(shuffled.model, fit.model);
        assert!(
            order
                .iter()
                .zip(&shuffled.features)
                .all(|(&j, features)| *features == fit.features[j])
        );
    });
}

#[test]
fn point_order_does_not_matter() {
    on_each_domain(|mut tables, fit, random| {
        for table in &mut tables {
            let mut pairs: Vec<_> = table.points.drain(..).zip(table.values.drain(..)).collect();
            random.shuffle(&mut pairs);
            (table.points, table.values) = pairs.into_iter().unzip();
        }
        let shuffled = default_fit(&tables);
        assert_eq!(shuffled.model, fit.model);
        assert!(theta_gap(1.0, &shuffled.features, &fit.features, &fit) < 1e-10);
        assert_eq!(
            shuffled.features[0].diagnostics().data_hash,
            fit.features[0].diagnostics().data_hash
        );
    });
}

#[test]
fn the_unit_of_length_and_a_shift_do_not_matter() {
    on_each_domain(|tables, fit, random| {
        for unit in [1e-3, 25.4] {
            let (mut moved, shift) = (
                tables.clone(),
                [0; 3].map(|_| 300.0 * unit * random.normal()),
            );
            for point in moved.iter_mut().flat_map(|table| &mut table.points) {
                point
                    .iter_mut()
                    .zip(shift)
                    .for_each(|(x, shift)| *x = *x * unit + shift);
            }
            assert!(theta_gap(1.0, &default_fit(&moved).features, &fit.features, &fit) < 1e-4);
        }
    });
}

#[test]
fn features_scale_with_the_intensity_unit_and_only_the_mean_follows_an_offset() {
    on_each_domain(|tables, fit, _| {
        for (factor, offset) in [(1e-30, 0.0), (3700.0, 0.0), (1.0, 1e7)] {
            let mut scaled = tables.clone();
            scaled
                .iter_mut()
                .flat_map(|table| &mut table.values)
                .for_each(|value| *value = *value * factor + offset);
            let scaled = default_fit(&scaled);
            assert!(theta_gap(factor, &fit.features, &scaled.features, &scaled) < 1e-4);
            assert_relative_eq!(
                scaled.features[2].mean(),
                fit.features[2].mean() * factor + offset,
                max_relative = 1e-12,
                epsilon = 0.0
            );
        }
    });
}

#[test]
fn extraction_repeats_the_fit_and_runs_repeat_on_any_threads() {
    on_each_domain(|tables, first, _| {
        assert!(
            tables
                .iter()
                .zip(&first.features)
                .all(|(table, features)| table.features(&first) == *features)
        );
        assert!(
            first
                .features
                .iter()
                .all(|features| features.diagnostics().outside_share == 0.0)
        );
        for threads in [1, 2, 5] {
            let again = fit(&tables, |o| {
                (o.max_basis_size, o.threads) = (Some(40), threads)
            });
            assert_eq!(
                (again.model.as_bytes(), &again.path),
                (first.model.as_bytes(), &first.path)
            );
        }
    });
}
