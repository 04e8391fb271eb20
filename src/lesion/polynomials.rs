//! Works out the basis functions as polynomials, when the crate is compiled.

/// The highest degree of a basis function.
pub(super) const DEGREE: usize = 8;
/// Moments lie in a cube with this side, where `x^a y^b z^c` has the key `a + SIDE (b + SIDE c)`.
/// The key of a product is then the sum of the keys.
pub(super) const SIDE: usize = 2 * DEGREE + 1;
const HALF_KEYS: usize = DEGREE * SIDE * SIDE + 1;

/// The functions that are odd along the same axes, and the monomials that make them up. Both have
/// the indices `start..start + size`.
#[derive(Clone, Copy)]
pub(super) struct Class {
    pub start: usize,
    pub size: usize,
    /// Where the class's square matrix lies in a table.
    pub at: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Function {
    /// `l`
    pub order: usize,
    pub degree: usize,
    /// Its place among the functions of its harmonic, which follow each other by degree.
    pub rank: usize,
    pub class: Class,
}

/// For `K` functions, whose classes' matrices have `N` entries in all. A matrix has a column for
/// each function and a row for each monomial.
pub(super) struct Tables<const K: usize, const N: usize> {
    pub functions: [Function; K],
    pub keys: [usize; K],
    /// `f = C x + constants`
    pub coefficients: [f64; N],
    pub constants: [f64; K],
    /// `D`, the inverse of `C`.
    pub projections: [f64; N],
}

pub(super) const fn exponents(key: usize) -> [usize; 3] {
    [key % SIDE, key / SIDE % SIDE, key / (SIDE * SIDE)]
}

/// A `for` loop over `from..=to`, which constant functions cannot have.
macro_rules! each {
    ($name:ident in $from:expr, $to:expr => $body:block) => {{
        let (mut next, last) = ($from, $to);
        while next <= last {
            let $name = next;
            next += 1;
            $body
        }
    }};
}

impl<const K: usize, const N: usize> Tables<K, N> {
    pub const fn new(dimension: usize) -> Self {
        let mut class = Class {
            start: 0,
            size: 0,
            at: 0,
        };
        let mut tables = Self {
            functions: [Function {
                order: 0,
                degree: 0,
                rank: 0,
                class,
            }; K],
            keys: [0; K],
            coefficients: [0.0; N],
            constants: [0.0; K],
            projections: [0.0; N],
        };
        let ball = ball_moments(dimension);
        let mut rows = [0; HALF_KEYS];
        each!(even in 0, (1 << dimension) - 1 => {
            let odd = [!even & 1, !even >> 1 & 1, (!even >> 2 & 1) * (dimension - 2)];
            class = Class { start: class.start + class.size, size: 0, at: class.at + class.size * class.size };
            each!(half_z in 0, (dimension - 2) * DEGREE / 2 => {
                each!(half_y in 0, DEGREE / 2 - half_z => {
                    each!(half_x in 0, DEGREE / 2 - half_z - half_y => {
                        let [a, b, c] = [2 * half_x + odd[0], 2 * half_y + odd[1], 2 * half_z + odd[2]];
                        if a + b + c >= 1 && a + b + c <= DEGREE {
                            let key = a + SIDE * (b + SIDE * c);
                            (tables.keys[class.start + class.size], rows[key]) = (key, class.size);
                            class.size += 1;
                        }
                    });
                });
            });
            let mut index = class.start;
            each!(order in 0, DEGREE => {
                each!(wave in if dimension == 2 { order } else { 0 }, order => {
                    // The sine is odd in y, and the rest of the harmonic is even in x and y.
                    if wave < odd[1] || (wave - odd[1]) % 2 != odd[0] || (order - wave) % 2 != odd[2] {
                        continue;
                    }
                    let first = (order == 0) as usize;
                    each!(k in first, (DEGREE - order) / 2 => {
                        tables.functions[index] = Function { order, degree: order + 2 * k, rank: k - first, class };
                        tables.expand(dimension, index, wave, odd[1], &rows);
                        tables.project(index, &ball);
                        index += 1;
                    });
                });
            });
            assert!(index == class.start + class.size);
        });
        assert!(class.start + class.size == K && class.at + class.size * class.size == N);
        tables
    }

    /// Multiplies out the radial polynomial, the Legendre polynomial and `(x + i y)^wave`, of which
    /// `sine` takes the real (0) or the imaginary (1) part.
    const fn expand(
        &mut self,
        dimension: usize,
        index: usize,
        wave: usize,
        sine: usize,
        rows: &[usize; HALF_KEYS],
    ) {
        let Function {
            order,
            degree,
            class,
            ..
        } = self.functions[index];
        let (k, d) = ((degree - order) / 2, dimension as f64);
        let (n, b) = (k as f64, order as f64 + d / 2.0 - 1.0);
        let mut square = 4.0 * (2.0 * n + b + 2.0) * (n + b + 1.0) / ((n + 1.0) * d * (d + 2.0));
        if wave > 0 {
            square *= 2.0;
        }
        if dimension == 3 {
            square *= (2 * order + 1) as f64 * FACTORIAL[order - wave] / FACTORIAL[order + wave];
        }
        let (norm, column) = (root(square), class.at + (index - class.start) * class.size);
        each!(s in 0, k => {
            let radial = sign(s) * rising(b + 1.0 + s as f64, k - s) * rising(n + b + 2.0, s)
                / (FACTORIAL[k - s] * FACTORIAL[s]);
            each!(t in 0, (order - wave) / 2 => {
                let height = order - wave - 2 * t;
                let legendre = if dimension == 2 {
                    1.0
                } else {
                    sign(t) * FACTORIAL[2 * (order - t)]
                        / ((1 << order) as f64 * FACTORIAL[t] * FACTORIAL[order - t] * FACTORIAL[height])
                };
                each!(pair in 0, (wave - sine) / 2 => {
                    let p = 2 * pair + sine;
                    let term = norm * radial * legendre * sign(pair) * FACTORIAL[wave] * FACTORIAL[s + t]
                        / (FACTORIAL[p] * FACTORIAL[wave - p]);
                    // The terms of r^(2 (s + t)).
                    each!(z in 0, (dimension - 2) * (s + t) => {
                        each!(y in 0, s + t - z => {
                            let x = s + t - z - y;
                            let key = wave - p + 2 * x + SIDE * (p + 2 * y + SIDE * (height + 2 * z));
                            let value = term / (FACTORIAL[x] * FACTORIAL[y] * FACTORIAL[z]);
                            if key == 0 {
                                self.constants[index] += value;
                            } else {
                                self.coefficients[column + rows[key]] += value;
                            }
                        });
                    });
                });
            });
        });
    }

    /// The functions are orthonormal, so `D` is the integral of `x f'`.
    const fn project(&mut self, index: usize, ball: &[f64; HALF_KEYS]) {
        let Function { degree, class, .. } = self.functions[index];
        let column = class.at + (index - class.start) * class.size;
        each!(row in 0, class.size - 1 => {
            let key = self.keys[class.start + row];
            let [a, b, c] = exponents(key);
            if a + b + c >= degree {
                let mut sum = self.constants[index] * ball[key / 2];
                each!(term in 0, class.size - 1 => {
                    sum += self.coefficients[column + term] * ball[(key + self.keys[class.start + term]) / 2];
                });
                self.projections[column + row] = sum;
            }
        });
    }
}

/// The means of the even monomials over the ball under the weight `1 - r^2`, by half their key.
const fn ball_moments(dimension: usize) -> [f64; HALF_KEYS] {
    let mut moments = [0.0; HALF_KEYS];
    each!(c in 0, DEGREE => {
        each!(b in 0, DEGREE - c => {
            each!(a in 0, DEGREE - c - b => {
                moments[a + SIDE * (b + SIDE * c)] = rising(0.5, a) * rising(0.5, b) * rising(0.5, c)
                    / rising(dimension as f64 / 2.0 + 2.0, a + b + c);
            });
        });
    });
    moments
}

const FACTORIAL: [f64; SIDE] = {
    let mut table = [1.0; SIDE];
    each!(n in 1, SIDE - 1 => { table[n] = table[n - 1] * n as f64; });
    table
};

/// `x (x + 1) ... (x + count - 1)`
const fn rising(x: f64, count: usize) -> f64 {
    let mut product = 1.0;
    each!(step in 1, count => { product *= x + (step - 1) as f64; });
    product
}

const fn sign(power: usize) -> f64 {
    [1.0, -1.0][power % 2]
}

/// Newton's steps, from half the exponent.
const fn root(square: f64) -> f64 {
    let mut x = f64::from_bits((square.to_bits() + 1f64.to_bits()) / 2);
    each!(_step in 1, 6 => { x = (x + square / x) / 2.0; });
    x
}
