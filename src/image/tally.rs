//! One pass over intensities: their mean, their spread, and whether some are padding.

/// What scanners write outside the field of view. No tissue has these values in any usual unit.
const PADDINGS: [f64; 8] = [
    -2000.0, -2048.0, -3000.0, -3024.0, -4096.0, -8192.0, -32767.0, -32768.0,
];
/// An extreme is padding if a gap of so many standard deviations parts it from all other values.
/// The extremes of real lesions have gaps of up to about 2, but are not repeated.
const GAP_IF_REPEATED: f64 = 1.5;
const GAP_IF_SINGLE: f64 = 10.0;
const REPEATED: usize = 3;
const FEWEST_OTHERS: usize = 5;

pub(crate) fn is_usual_padding(value: f64) -> bool {
    value <= PADDINGS[0] && PADDINGS.contains(&value)
}

/// The lowest value so far, how often it came, and the next lowest.
#[derive(Clone, Copy)]
struct Lowest {
    value: f64,
    count: usize,
    next: f64,
}

impl Lowest {
    const NONE: Self = Self {
        value: f64::INFINITY,
        count: 0,
        next: f64::INFINITY,
    };

    #[inline(always)]
    fn add(&mut self, value: f64) {
        if value >= self.next {
        } else if value > self.value {
            self.next = value;
        } else if value == self.value {
            self.count += 1;
        } else {
            (self.next, self.value, self.count) = (self.value, value, 1);
        }
    }
}

pub(crate) struct Tally {
    pub count: usize,
    /// Differences from one value lose no digits to a large offset.
    first: f64,
    sum: f64,
    squares: f64,
    /// Of the values, and of their negatives.
    ends: [Lowest; 2],
}

impl Tally {
    pub fn new() -> Self {
        Self {
            count: 0,
            first: 0.0,
            sum: 0.0,
            squares: 0.0,
            ends: [Lowest::NONE; 2],
        }
    }

    #[inline(always)]
    pub fn add(&mut self, value: f64) {
        if self.count == 0 {
            self.first = value;
        }
        let difference = value - self.first;
        self.count += 1;
        self.sum += difference;
        self.squares += difference * difference;
        self.ends[0].add(value);
        self.ends[1].add(-value);
    }

    pub fn range(&self) -> [f64; 2] {
        [self.ends[0].value, -self.ends[1].value]
    }

    /// The mean and the standard deviation, leaving out `count` values equal to `value`.
    pub fn moments_without(&self, value: f64, count: usize) -> [f64; 2] {
        let (difference, gone) = (value - self.first, count as f64);
        let others = (self.count - count) as f64;
        let shift = (self.sum - gone * difference) / others;
        let variance = (self.squares - gone * difference * difference) / others - shift * shift;
        [self.first + shift, libm::sqrt(variance.max(0.0))]
    }

    /// The value that looks like padding, and how often it came.
    pub fn padding(&self) -> Option<(f64, usize)> {
        [(0, 1.0), (1, -1.0)].into_iter().find_map(|(side, sign)| {
            let (end, far_end) = (self.ends[side], -self.ends[1 - side].value);
            let (value, repeated) = (sign * end.value, end.count >= REPEATED);
            let others_vary = self.count - end.count >= FEWEST_OTHERS && end.next < far_end;
            let gap = if repeated {
                GAP_IF_REPEATED
            } else {
                GAP_IF_SINGLE
            };
            let is_apart =
                || end.next - end.value > gap * self.moments_without(value, end.count)[1];
            ((side == 0 && repeated && is_usual_padding(value)) || (others_vary && is_apart()))
                .then_some((value, end.count))
        })
    }
}
