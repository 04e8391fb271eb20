//! Concordance, correlation and their bands, against NumPy and SciPy.

use approx::assert_abs_diff_eq;
use spadec::validation::{band_shares, chance_band_shares, concordance, correlation};

const A: [f64; 6] = [1.2, 3.4, 2.2, 5.9, 4.1, -0.3];
const B: [f64; 6] = [1.9, 3.1, 3.5, 7.2, 3.8, 0.4];

#[test]
fn coefficients_match_numpy_in_any_unit() {
    for unit in [1.0, 1e-200, 1e200] {
        let (a, b) = (A.map(|x| x * unit), B.map(|x| x * unit));
        assert_abs_diff_eq!(
            concordance(&a, &b).unwrap(),
            0.9127090944049222,
            epsilon = 1e-12
        );
        assert_abs_diff_eq!(
            correlation(&a, &B).unwrap(),
            0.9483884509161702,
            epsilon = 1e-12
        );
    }
}

#[test]
fn concordance_punishes_what_correlation_forgives() {
    assert_eq!(concordance(&A, &A), Some(1.0));
    assert_abs_diff_eq!(
        concordance(&[-1.0, 0.0, 1.0], &[-2.0, 0.0, 2.0]).unwrap(),
        0.8
    );
    assert_abs_diff_eq!(
        concordance(&[-1.0, 0.0, 1.0], &[1.0, 0.0, -1.0]).unwrap(),
        -1.0
    );
    assert_eq!(concordance(&A, &[2.0; 6]), Some(0.0));
}

#[test]
fn what_is_undefined_is_none() {
    for measure in [concordance, correlation] {
        assert_eq!(measure(&[], &[]), None);
        assert_eq!(measure(&[1.0], &[2.0]), None);
        assert_eq!(measure(&A, &B[1..]), None);
        assert_eq!(measure(&[0.1; 3], &[0.1; 3]), None);
        assert_eq!(measure(&[0.0; 3], &[0.0; 3]), None);
        assert_eq!(measure(&[1.0, f64::NAN], &[1.0, 2.0]), None);
        assert_eq!(measure(&[1.0, 2.0], &[1.0, f64::INFINITY]), None);
    }
    assert_eq!(correlation(&A, &[0.1; 6]), None);
    assert_eq!(band_shares([f64::NAN]), None);
    assert_eq!(chance_band_shares(2), None);
}

#[test]
fn bands_hold_their_lower_edge() {
    let shares = band_shares([0.0, -0.099, 0.1, -0.3, 0.69, 0.9, -1.0, 1.0, f64::NAN]);
    assert_eq!(
        shares,
        Some([2.0, 1.0, 1.0, 1.0, 0.0, 3.0].map(|count| count / 8.0))
    );
}

/// Under independence, r^2 is Beta(1/2, (n - 2)/2).
#[test]
fn chance_matches_scipys_beta_distribution() {
    let cases = [
        (
            3,
            [
                0.0637685609,
                0.1302048072,
                0.1393599653,
                0.1603000445,
                0.219234036,
                0.2871325863,
            ],
        ),
        (4, [0.1, 0.2, 0.2, 0.2, 0.2, 0.1]),
        (
            22,
            [
                0.3420718248,
                0.4829809744,
                0.1571406421,
                0.0175195439,
                0.0002870029,
                1.19e-08,
            ],
        ),
        (
            34,
            [
                0.4263598208,
                0.4888985476,
                0.0821383808,
                0.0025991813,
                4.0695e-06,
                0.0,
            ],
        ),
        (1001, [0.9984642862, 0.0015357138, 0.0, 0.0, 0.0, 0.0]),
    ];
    for (patients, shares) in cases {
        assert_abs_diff_eq!(
            chance_band_shares(patients).unwrap()[..],
            shares,
            epsilon = 1e-9
        );
    }
}
