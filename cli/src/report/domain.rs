//! What lives on the cohort's sites: their coverage and the components.

use anyhow::Result;
use spadec::{Fit, ModelView};

use super::WIDTH;
use super::curves::Curve;
use super::maps::{Item, Row, pictures};
use super::page::Page;
use super::slices::Slicer;
use super::space::Space;
use crate::plot::{Axis, BLUE, ColourScale, Figure, GREY, Rect, range, text};

const MOST_COMPONENTS: usize = 6;
const SITES_AT_ONCE: usize = 4096;
const COVERAGE: &str = "How many patients cover each site";
const COMPONENTS: &str = "The leading components";
const EFFECT: &str = "Intensity per SD";

/// A value at each site.
struct Field {
    title: String,
    values: Vec<f64>,
    scale: ColourScale,
}

pub fn coverage_and_components(page: &mut Page, fit: &Fit, space: &Space) -> Result<()> {
    let slicer = (space.rank > 1).then(|| Slicer::new(&space.sites, space.rank, space.lattice));
    let draw = |fields: &[Field], quantity, description| match &slicer {
        Some(slicer) => maps(fields, quantity, description, space, slicer),
        None => vec![curves(fields, quantity, description, space)],
    };

    let values: Vec<_> = fit.coverage.iter().map(|&count| f64::from(count)).collect();
    let scale = ColourScale::counts([1.0, range(values.iter().copied())[1]]);
    let coverage = draw(
        &[Field {
            title: String::new(),
            values,
            scale,
        }],
        "Patients",
        COVERAGE,
    );
    let alone = fit.coverage.iter().filter(|&&count| count == 1).count();
    let caption = format!(
        "Sites that one patient alone has: {} of {}. In a region that few patients reach, the components \
         describe those patients and not the cohort.",
        text::count(alone),
        text::count(fit.coverage.len())
    );
    let notes = slicer
        .as_ref()
        .map(|slicer| slicer.notes(space.rank).collect::<String>());
    let notes = notes
        .map(|notes| format!(" Grey areas have no site.{notes}"))
        .unwrap_or_default();
    page.heading("Coverage");
    page.figure(&coverage, COVERAGE, &(caption + &notes + &space.note()));

    let model = fit.model.view();
    if model.components() == 0 {
        return Ok(());
    }
    let mut caption = String::from(
        "Each is drawn as √λ g, the change in intensity when its theta rises by one standard deviation (SD) of \
         the model.",
    );
    if space.rank == 3 {
        caption += " Each slice is the one that holds most of the component's sum of squares.";
    }
    if model.components() > MOST_COMPONENTS {
        let all = model.components();
        caption +=
            &format!(" These are {MOST_COMPONENTS} of {all}; spadec inspect writes them all.");
    }
    page.heading("Components");
    page.figure(
        &draw(&components(&model)?, EFFECT, COMPONENTS),
        COMPONENTS,
        &(caption + &notes),
    );
    Ok(())
}

fn components(model: &ModelView) -> Result<Vec<Field>> {
    let (count, total) = (model.components(), model.eigenvalues().sum::<f64>());
    let mut leading = vec![Vec::new(); count.min(MOST_COMPONENTS)];
    for sites in model.sites().chunks(SITES_AT_ONCE * model.dimension()) {
        for site in model.components_at(sites)?.chunks_exact(count) {
            leading
                .iter_mut()
                .zip(site)
                .for_each(|(values, &value)| values.push(value));
        }
    }
    let field = |((mut values, variance), number): ((Vec<f64>, f64), usize)| {
        values
            .iter_mut()
            .for_each(|value| *value *= variance.sqrt());
        let scale = ColourScale::diverging(range(values.iter().map(|it| it.abs()))[1]);
        Field {
            title: format!("Component {number} ({})", text::percent(variance / total)),
            values,
            scale,
        }
    };
    Ok(leading
        .into_iter()
        .zip(model.eigenvalues())
        .zip(1..)
        .map(field)
        .collect())
}

fn maps(
    fields: &[Field],
    quantity: &'static str,
    description: &str,
    space: &Space,
    slicer: &Slicer,
) -> Vec<Figure> {
    let in_space = |field: &Field| {
        let maps = [2, 1, 0].map(|across| {
            let slice = slicer.heaviest(across, |site| field.values[site].powi(2));
            let title = space.plane(across, slice.position);
            Item::map(title, &slice, space, field.scale, |site| field.values[site])
        });
        Row {
            heading: Some(field.title.clone()).filter(|title| !title.is_empty()),
            items: maps
                .into_iter()
                .chain([Item::Bar(field.scale, quantity)])
                .collect(),
        }
    };
    let rows: Vec<_> = if space.rank == 3 {
        fields.iter().map(in_space).collect()
    } else {
        let slice = slicer.heaviest(2, |_| 1.0);
        let items = |field: &Field| {
            let map = Item::map(field.title.clone(), &slice, space, field.scale, |site| {
                field.values[site]
            });
            [map, Item::Bar(field.scale, quantity)]
        };
        let row = |fields: &[Field]| Row {
            heading: None,
            items: fields.iter().flat_map(items).collect(),
        };
        fields.chunks(2).map(row).collect()
    };
    let zoom = rows[0].zoom(if space.rank == 3 { 220.0 } else { 260.0 });
    pictures(&rows, space, description, |_| zoom)
}

fn curves(fields: &[Field], quantity: &str, description: &str, space: &Space) -> Figure {
    const HEIGHT: f64 = 220.0;
    let (curve, columns) = (Curve::through(&space.sites), fields.len().min(2));
    let mut figure = Figure::new(
        WIDTH,
        HEIGHT * fields.len().div_ceil(columns) as f64,
        description,
    );
    for (index, field) in fields.iter().enumerate() {
        let (width, column, row) = (WIDTH / columns as f64, index % columns, index / columns);
        let area = Rect::new(
            width * column as f64 + 66.0,
            HEIGHT * row as f64 + 26.0,
            width - 86.0,
            150.0,
        );
        let ends = range(field.values.iter().copied().chain([0.0]));
        let y = if quantity == EFFECT {
            Axis::linear(quantity, ends)
        } else {
            Axis::whole(quantity, ends)
        };
        let mut panel = figure.panel(area, space.axis(0, curve.ends, false), y.padded());
        panel.title(&field.title).horizontal_rule(0.0, GREY);
        panel.line(curve.points(|site| field.values[site]), BLUE);
    }
    figure
}
