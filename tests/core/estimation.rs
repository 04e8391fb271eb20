use crate::common::*;
use approx::assert_relative_eq;
use faer::{Mat, Side};
use spadec::{Basis, Fitter, Search, Selection, Solver, Warning};

/// With complete images the estimate is probabilistic PCA of the `b_j` (Tipping and Bishop).
#[test]
fn complete_images_give_the_closed_form() {
    for (count, size, cap) in [(9, 14, 64), (40, 8, 64), (30, 14, 2)] {
        let sites = lattice(&[13, 17]);
        let tables = patients(&sites, count, 1.0, 1);
        let basis = Basis::new(2, &sites.concat(), size).unwrap();
        let (mut cross, mut squares) = (Mat::<f64>::zeros(size, count), 0.0);
        for (j, table) in tables.iter().enumerate() {
            let mean = table.values.iter().sum::<f64>() / sites.len() as f64;
            for (f, value) in basis
                .evaluate(&table.points.concat())
                .unwrap()
                .chunks(size)
                .zip(&table.values)
            {
                (0..size).for_each(|k| cross[(k, j)] += f[k] * (value - mean));
                squares += (value - mean).powi(2) / count as f64;
            }
        }
        let mut spectrum = (&cross * cross.transpose() / count as f64)
            .self_adjoint_eigenvalues(Side::Lower)
            .unwrap();
        spectrum.reverse();
        let noise = |rank: usize| {
            (squares - spectrum[..rank].iter().sum::<f64>()) / (sites.len() - rank) as f64
        };
        let rank = (1..=size.min(cap))
            .rfind(|&rank| spectrum[rank - 1] > noise(rank))
            .unwrap();
        let log_det = spectrum[..rank].iter().map(|d| d.ln()).sum::<f64>()
            + (sites.len() - rank) as f64 * noise(rank).ln();
        let deviance =
            count as f64 * (sites.len() as f64 * (std::f64::consts::TAU.ln() + 1.0) + log_det);

        let fit = fit(&tables, |o| {
            (o.basis_sizes, o.max_components) = (vec![size], cap)
        });
        let expected: Vec<f64> = spectrum[..rank].iter().map(|d| d - noise(rank)).collect();
        assert_relative_eq!(fit.chosen.noise_variance, noise(rank), max_relative = 1e-7);
        assert_relative_eq!(
            &fit.model.view().eigenvalues().collect::<Vec<_>>()[..],
            &expected[..],
            max_relative = 1e-5
        );
        let r = size.min(count).min(cap);
        assert_relative_eq!(
            fit.chosen.aic,
            deviance + 2.0 * (size * r - r * (r - 1) / 2 + 1) as f64,
            max_relative = 1e-9
        );
        assert_eq!(fit.warnings.contains(&Warning::ComponentCap(cap)), cap == 2);
    }
}

#[test]
fn both_solvers_reach_the_same_optimum() {
    let tables = patients(&lattice(&[14, 11]), 14, 0.7, 2);
    let [fast, plain] = [Solver::Accelerated, Solver::Em].map(|solver| {
        fit(&tables, |o| {
            (o.basis_sizes, o.solver, o.max_iterations) = (vec![4], solver, 100_000)
        })
    });
    assert!(
        fast.chosen.converged && plain.chosen.converged,
        "{:?} {:?}",
        fast.chosen,
        plain.chosen
    );
    assert!((0.0..0.05).contains(&(plain.chosen.objective - fast.chosen.objective)));
    assert_relative_eq!(
        fast.chosen.noise_variance,
        plain.chosen.noise_variance,
        max_relative = 1e-4
    );
    assert!(theta_gap(1.0, &plain.features, &fast.features, &fast) < 0.02);
    assert!(plain.chosen.iterations > fast.chosen.iterations);
}

#[test]
fn under_a_cap_both_solvers_give_the_capped_optimum() {
    let tables = patients(&lattice(&[14, 11]), 14, 0.7, 2);
    let with = |solver, cap| {
        fit(&tables, |o| {
            (o.basis_sizes, o.solver, o.max_components) = (vec![8], solver, cap);
            o.max_iterations = 500;
        })
    };
    let (fast, plain) = (with(Solver::Accelerated, 1), with(Solver::Em, 1));
    let noise = plain.model.view().noise_variance();
    assert!(noise > 1.02 * with(Solver::Em, 64).chosen.noise_variance);
    assert_relative_eq!(noise, fast.chosen.noise_variance, max_relative = 1e-6);
    assert_relative_eq!(plain.chosen.aic, fast.chosen.aic, max_relative = 1e-7);
    assert!(theta_gap(1.0, &plain.features, &fast.features, &fast) < 1e-3);
}

#[test]
fn plain_em_only_creeps_towards_zero_eigenvalues_and_says_so() {
    let tables = patients(&lattice(&[14, 11]), 14, 0.7, 2);
    let best = fit(&tables, |o| o.basis_sizes = vec![8]).chosen;
    let gaps = [1000, 10_000, 100_000].map(|steps| {
        let plain = fit(&tables, |o| {
            (o.basis_sizes, o.solver, o.max_iterations) = (vec![8], Solver::Em, steps)
        });
        assert!(!plain.chosen.converged);
        plain.chosen.objective - best.objective
    });
    assert!(gaps[0] > gaps[1] && gaps[1] > gaps[2], "{gaps:?}");
    assert!(
        best.components < 8 && (0.0..0.05).contains(&gaps[2]),
        "{gaps:?}"
    );
}

#[test]
fn the_grid_search_finds_what_trying_every_size_finds() {
    let tables = patients(&lattice(&[15, 19]), 16, 0.7, 3);
    let [grid, all] = [Search::Grid, Search::All].map(|search| {
        fit(&tables, |o| {
            (o.search, o.max_basis_size) = (search, Some(60))
        })
    });
    assert_eq!(
        all.path.iter().map(|c| c.basis_size).collect::<Vec<_>>(),
        (3..=60).collect::<Vec<_>>()
    );
    assert!(
        all.path
            .iter()
            .all(|candidate| candidate.aic >= all.chosen.aic)
    );
    assert!(grid.path.len() < 20);
    assert_eq!(grid.chosen, all.chosen);
    assert!((0.9..1.2).contains(&all.chosen.noise_variance));
}

#[test]
fn default_sizes_never_cut_a_tie_and_a_given_one_is_flagged() {
    let sites = lattice(&[12, 12]);
    let alpha = Basis::new(2, &sites.concat(), 45)
        .unwrap()
        .eigenvalues()
        .to_vec();
    let cuts = |size: usize| size > 3 && alpha[size - 4] - alpha[size - 3] < 1e-9 * alpha[size - 4];
    let tables = patients(&sites, 8, 1.0, 4);
    let tried = fit(&tables, |o| {
        (o.search, o.max_basis_size) = (Search::All, Some(40))
    })
    .path;
    assert_eq!(
        tried.iter().map(|c| c.basis_size).collect::<Vec<_>>(),
        (3..=40).filter(|&size| !cuts(size)).collect::<Vec<_>>()
    );
    let cutting = (4..40).find(|&size| cuts(size)).unwrap();
    assert!(
        fit(&tables, |o| o.basis_sizes = vec![cutting])
            .warnings
            .contains(&Warning::TieCut(cutting))
    );
}

#[test]
fn stopping_short_and_the_largest_size_are_flagged() {
    let tables = patients(&lattice(&[15, 19]), 10, 0.6, 5);
    let fit = fit(&tables, |o| {
        (o.basis_sizes, o.max_iterations) = (vec![3, 6], 2)
    });
    assert!(!fit.chosen.converged);
    assert!(
        fit.warnings.contains(&Warning::NotConverged(6))
            && fit.warnings.contains(&Warning::LargestBasisSize(6))
    );
}

#[test]
fn a_basis_made_earlier_gives_the_same_model() {
    let sites = lattice(&[16, 17]);
    let (tables, options) = (
        patients(&sites, 9, 1.0, 6),
        options(|o| o.basis_sizes = vec![10, 20]),
    );
    let (cohort, basis) = (
        cohort(&tables).unwrap(),
        Basis::new(2, &sites.concat(), 20).unwrap(),
    );
    assert_eq!(
        Fitter::new(&options)
            .with_basis(&basis)
            .fit(&cohort)
            .unwrap()
            .model,
        spadec::fit(&cohort, &options).unwrap().model
    );
    let other = Basis::new(2, &sites[1..].concat(), 20).unwrap();
    assert!(
        Fitter::new(&options)
            .with_basis(&other)
            .fit(&cohort)
            .unwrap_err()
            .to_string()
            .contains("other sites")
    );
}

#[test]
fn cross_validation_finds_the_signal_and_the_best_of_its_scores() {
    let tables = patients(&lattice(&[20, 22]), 20, 0.7, 7);
    let validated = |tables: &[Table]| {
        fit(tables, |o| {
            (o.selection, o.basis_sizes, o.outside_weight_candidates) = (
                Selection::CrossValidation,
                vec![3, 20, 200],
                vec![0.5, 0.003],
            )
        })
    };
    let fit = validated(&tables);
    assert_eq!(
        (
            fit.chosen.basis_size,
            fit.model.view().outside_weight(),
            fit.validation.len()
        ),
        (20, 0.003, 6)
    );
    // Noise has variance 1, which caps the share that can be predicted.
    let log_variance = fit
        .features
        .iter()
        .map(|one| 2.0 * one.diagnostics().standard_deviation.ln())
        .sum::<f64>()
        / 20.0;
    let (best, ceiling) = (fit.validation[1].r_squared, 1.0 - (-log_variance).exp());
    assert!(fit.validation.iter().all(|score| score.r_squared <= best));
    assert!((best - ceiling).abs() < 0.05, "{best} {ceiling}");

    let mut random = Random(8);
    let mut noise = tables;
    noise
        .iter_mut()
        .for_each(|table| table.values.fill_with(|| random.normal()));
    assert!(
        validated(&noise)
            .validation
            .iter()
            .all(|score| score.r_squared < 0.005)
    );
}
