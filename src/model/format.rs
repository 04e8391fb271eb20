//! The world frame's section of a saved model, as docs/model-format.md lays it out.

pub(crate) use super::container::Words;
use super::container::{MARGIN, WORLD, Writer, all_finite, count};
use crate::basis::{Functions, Numbers, TERMS};
use crate::domain::Frame;
use crate::error::Result;
use crate::geometry::Point;
use crate::image::{Alignment, Grid};
use crate::lesion::Saved;

const INTEGERS: usize = 10;
const REALS: usize = 21;
/// No model has more functions in a table, which bounds the workspace that a file can ask for.
pub(crate) const MOST_FUNCTIONS: usize = 4096;

/// A model's scalars.
#[derive(Clone, Copy)]
pub(crate) struct Header {
    pub patients: usize,
    pub basis_size: usize,
    pub grid: Option<Grid>,
    pub noise: f64,
    pub outside_weight: f64,
    /// Bounds on the root-mean-square intensity of the cohort's patients.
    pub magnitudes: [f64; 2],
}

#[derive(Clone, Copy)]
pub(crate) struct Contents<N> {
    pub header: Header,
    /// Whether the knots are control points rather than the sites.
    pub has_controls: bool,
    pub eigenvalues: N,
    pub components: Functions<N>,
    /// The leading basis functions, on the same sites and knots. There may be none.
    pub profile: Functions<N>,
}

pub(crate) fn write(contents: &Contents<&[f64]>, file: &mut Writer) -> Result<()> {
    let Contents {
        header,
        has_controls,
        eigenvalues,
        components,
        profile,
    } = *contents;
    let Functions {
        frame, tolerance, ..
    } = components;
    let own = |numbers| if has_controls { numbers } else { &[][..] };
    let scalars = [
        header.grid.map_or(0.0, |grid| grid.spacing()),
        header.noise,
        header.outside_weight,
        header.magnitudes[0],
        header.magnitudes[1],
        frame.unit,
    ];
    let sections: [&[f64]; 17] = [
        &scalars,
        &tolerance,
        &frame.centre,
        frame.axes.as_flattened(),
        eigenvalues,
        components.sites,
        own(components.knots),
        components.gains,
        components.linear,
        components.values,
        components.weights,
        profile.gains,
        profile.linear,
        profile.values,
        own(profile.weights),
        components.margin,
        components.margin_values,
    ];
    let alignment = match header.grid.map(|grid| grid.alignment()) {
        None => 0,
        Some(Alignment::Centroid) => 1,
        Some(Alignment::None) => 2,
    };
    let counts = [
        components.dimension,
        frame.rank,
        components.sites.len() / 3,
        own(components.knots).len() / 3,
        components.count(),
        profile.count(),
        header.basis_size,
        header.patients,
        alignment,
        components.margin.len() / 3,
    ];
    file.section(WORLD, &counts, &sections)?;
    if components.margin.is_empty() || profile.margin_values.is_empty() {
        return Ok(());
    }
    file.section(MARGIN, &[], &[profile.margin_values])
}

/// Finds the parts without reading them.
pub(super) fn layout<'a>(
    section: Words<'a>,
    profile_margin: Option<Words<'a>>,
) -> Option<Contents<Words<'a>>> {
    let (integers, mut rest) = section.split_first_chunk::<INTEGERS>()?;
    let [
        dimension,
        rank,
        sites,
        controls,
        components,
        profile,
        basis_size,
        patients,
        alignment,
        margin,
    ] = integers.map(count);
    let mut take = |rows: usize, cols: usize| rest.split_off(..rows.checked_mul(cols)?);
    let reals = take(REALS, 1)?;
    let grid = match alignment {
        0 => None,
        1 => Some(Grid::new(dimension, reals.at(0), Alignment::Centroid).ok()?),
        2 => Some(Grid::new(dimension, reals.at(0), Alignment::None).ok()?),
        _ => return None,
    };
    let header = Header {
        patients,
        basis_size,
        grid,
        noise: reals.at(1),
        outside_weight: reals.at(2),
        magnitudes: [reals.at(3), reals.at(4)],
    };
    let (tolerance, axes): (Point, _) = (reals.point(2), [4, 5, 6].map(|index| reals.point(index)));
    let frame = Frame {
        rank,
        centre: reals.point(3),
        axes,
        unit: reals.at(5),
    };
    let (eigenvalues, site_points) = (take(components, 1)?, take(3, sites)?);
    let knots = if controls == 0 {
        site_points
    } else {
        take(3, controls)?
    };
    let mut table = |count: usize, own_weights: bool| {
        let (gains, linear, values) = (take(count, 1)?, take(count, TERMS)?, take(count, sites)?);
        let weights = if own_weights {
            take(count, knots.len() / 3)?
        } else {
            values
        };
        Some(Functions {
            dimension,
            frame,
            tolerance,
            sites: site_points,
            knots,
            values,
            weights,
            gains,
            linear,
            margin: &[][..],
            margin_values: &[][..],
            is_margin_packed: false,
        })
    };
    let mut contents = Contents {
        header,
        has_controls: controls > 0,
        eigenvalues,
        components: table(components, true)?,
        profile: table(profile, controls > 0)?,
    };
    contents.components.margin = take(3, margin)?;
    contents.components.margin_values = take(components, margin)?;
    if let Some(values) = profile_margin {
        (profile.div_ceil(2).checked_mul(margin)? == values.len()).then_some(())?;
        contents.profile.margin = contents.components.margin;
        (
            contents.profile.margin_values,
            contents.profile.is_margin_packed,
        ) = (values, true);
    }
    rest.is_empty().then_some(contents)
}

/// What a model of the lesion frame has of the world frame's: the scalars, and no sites or functions.
pub(super) fn without_sites<'a>(lesion: &Saved<'a>) -> Contents<Words<'a>> {
    let none = &[][..];
    let functions = Functions {
        dimension: lesion.dimension,
        frame: Frame {
            rank: lesion.dimension,
            centre: [0.0; 3],
            axes: [[0.0; 3]; 3],
            unit: 1.0,
        },
        tolerance: [0.0; 3],
        sites: none,
        knots: none,
        values: none,
        weights: none,
        gains: none,
        linear: none,
        margin: none,
        margin_values: none,
        is_margin_packed: false,
    };
    Contents {
        header: Header {
            patients: lesion.patients,
            basis_size: lesion.basis_size(),
            grid: None,
            noise: lesion.noise,
            outside_weight: 0.0,
            magnitudes: lesion.magnitudes,
        },
        has_controls: false,
        eigenvalues: lesion.variances,
        components: functions,
        profile: functions,
    }
}

pub(super) fn is_sound(contents: &Contents<Words<'_>>, section: Words<'_>) -> bool {
    let (
        header,
        Functions {
            dimension,
            frame,
            sites,
            ..
        },
    ) = (contents.header, contents.components);
    (1..=3).contains(&dimension)
        && (1..=dimension).contains(&frame.rank)
        && !sites.is_empty()
        && contents.components.count().max(contents.profile.count()) <= MOST_FUNCTIONS
        && header.noise > 0.0
        && frame.unit > 0.0
        && (0..contents.eigenvalues.len()).all(|h| contents.eigenvalues.at(h) > 0.0)
        && all_finite(&section[INTEGERS..])
        && (contents
            .profile
            .margin_values
            .as_flattened()
            .as_chunks()
            .0
            .iter())
        .fold(true, |finite, half| {
            finite & f32::from_le_bytes(*half).is_finite()
        })
}
