//! report.html, read back with an XML parser and a PNG decoder.

mod common;

use base64::Engine;
use common::{Ball, Desk};
use roxmltree::{Document, Node};

/// Fits `input`, and returns the report after checking what must hold for any.
fn report(desk: &Desk, input: &str, flags: &str) -> String {
    desk.run(&format!("fit {input} -o out {flags}")).ok();
    let html = desk
        .text("out/report.html")
        .replacen("<!DOCTYPE html>", "", 1);
    let page = Document::parse(&html).unwrap();
    for node in page.descendants() {
        assert!(!["script", "link", "a", "img", "iframe"].contains(&node.tag_name().name()));
        let is_picture = |value: &&str| value.starts_with("data:image/png;base64,");
        assert!(node.attribute("href").as_ref().is_none_or(is_picture));
        let texts = node.attributes().map(|it| it.value()).chain(node.text());
        for text in texts.filter(|text| !is_picture(text)) {
            let mut words = text.split(|c: char| !c.is_alphabetic());
            assert!(
                !text.contains("NaN") && !words.any(|word| word == "inf"),
                "{text}"
            );
        }
    }
    html
}

fn named<'a>(parent: Node<'a, 'a>, tag: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    parent
        .descendants()
        .filter(move |node| node.tag_name().name() == tag)
}

fn texts<'a>(parent: Node<'a, 'a>, tag: &'a str) -> Vec<&'a str> {
    named(parent, tag).filter_map(|node| node.text()).collect()
}

fn figure<'a>(page: &'a Document, title: &str) -> Option<Node<'a, 'a>> {
    named(page.root(), "figure").find(|&figure| texts(figure, "b")[0].contains(title))
}

/// Writes `points.csv`: each patient has a wave of their own strength, plus noise, at `sites`.
fn write_points(desk: &Desk, ids: &[String], sites: &[Vec<f64>], strength: f64) {
    let mut random = fastrand::Rng::with_seed(5);
    let mut table = csv::Writer::from_path(desk.path("points.csv")).unwrap();
    let place = &["patient", "x", "y", "z"][..=sites[0].len()];
    table.write_record(place.iter().chain(&["value"])).unwrap();
    let farthest = sites
        .iter()
        .map(|site| (site[0] - sites[0][0]).abs())
        .fold(0.0, f64::max);
    for id in ids {
        let weight = strength * (0.2 + random.f64());
        for site in sites {
            let value = weight * (3.0 * (site[0] - sites[0][0]) / farthest).cos() + random.f64();
            let numbers = site.iter().chain([&value]).map(f64::to_string);
            table
                .write_record([id.clone()].into_iter().chain(numbers))
                .unwrap();
        }
    }
}

fn numbered(count: usize) -> Vec<String> {
    (0..count).map(|number| format!("P{number}")).collect()
}

fn sheet(columns: u32, rows: u32, site: impl Fn(f64, f64) -> Vec<f64>) -> Vec<Vec<f64>> {
    (0..columns * rows)
        .map(|at| site(f64::from(at % columns), f64::from(at / columns)))
        .collect()
}

#[test]
fn every_geometry_is_drawn_on_its_own_axes() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut scatter = |dimension| {
        (0..90)
            .map(|_| (0..dimension).map(|_| random.f64()).collect())
            .collect()
    };
    // The sites, the maps of one field, and texts that must be among the figure's.
    let cases: [(_, usize, &[&str]); 8] = [
        (scatter(1), 0, &["x"]),
        (scatter(2), 1, &["x", "y"]),
        (scatter(3), 3, &["x", "y", "z"]),
        (
            sheet(12, 7, |i, j| vec![0.01 * i, 50.0 * j]),
            1,
            &["x", "y", "0.1", "200"],
        ),
        (sheet(12, 7, |i, j| vec![i, 7.5, j]), 1, &["x", "z"]),
        (sheet(12, 7, |i, j| vec![i, j, i + j]), 1, &["u", "v"]),
        (sheet(40, 1, |i, _| vec![i, 2.0 * i, 3.0]), 0, &["u"]),
        (
            sheet(12, 7, |i, j| vec![1e9 + i, 1e-3 * j]),
            1,
            &["x, from 1e9", "y"],
        ),
    ];
    for (sites, maps, labels) in cases {
        let desk = Desk::new();
        write_points(&desk, &numbered(5), &sites, 6.0);
        let html = report(&desk, "points.csv", "--basis-size 5,9");
        let page = Document::parse(&html).unwrap();
        assert_eq!(named(page.root(), "figure").count(), 8, "{labels:?}");
        let coverage = figure(&page, "cover each site").unwrap();
        assert_eq!(
            named(coverage, "image").count(),
            maps + maps.min(1),
            "{labels:?}"
        );
        let shown = texts(coverage, "text");
        assert!(
            labels.iter().all(|label| shown.contains(label)),
            "{labels:?} in {shown:?}"
        );
    }
}

#[test]
fn names_stay_text() {
    let odd = [
        "<script>alert(1)</script>",
        "a&amp;b \"c\" 'd'",
        "</text></svg><img src=x>",
        "]]>-->",
        "Zoé 患者",
    ];
    let ids: Vec<_> = odd
        .map(String::from)
        .into_iter()
        .chain(["w".repeat(3000)])
        .collect();
    let desk = Desk::new();
    write_points(&desk, &ids, &sheet(8, 8, |i, j| vec![i, j]), 6.0);
    // A missing value puts the name into a warning too.
    desk.write("points.csv", desk.text("points.csv") + odd[0] + ",9,9,\n");
    let html = report(&desk, "points.csv", "--basis-size 8");
    let page = Document::parse(&html).unwrap();
    let (cells, labels) = (texts(page.root(), "td"), texts(page.root(), "text"));
    assert!(ids.iter().all(|id| cells.contains(&id.as_str())));
    assert!(odd.iter().all(|id| labels.contains(id)));
    assert!(labels.iter().all(|label| label.len() < 100));
    assert!(
        texts(page.root(), "li")
            .iter()
            .any(|warning| warning.contains(odd[0]))
    );
}

#[test]
fn the_examples_are_the_best_the_median_and_the_worst() {
    let desk = Desk::new();
    write_points(&desk, &numbered(7), &sheet(40, 1, |i, _| vec![i]), 2.0);
    let html = report(&desk, "points.csv", "--basis-size 6");
    let features = desk.sheet("out/features.csv");
    let scores = features.numbers("diagnostics_r_squared");
    let mut ranked: Vec<_> = scores.into_iter().zip(features.texts("patient")).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (role, (score, id)) in [
        ("Best", ranked[0]),
        ("Median", ranked[3]),
        ("Worst", ranked[6]),
    ] {
        assert!(
            html.contains(&format!("{role}: {id}\u{200e} (R² = {score:.2})")),
            "{role}"
        );
    }
}

#[test]
fn what_a_fit_lacks_is_said_and_not_drawn() {
    let desk = Desk::new();
    write_points(&desk, &numbered(1), &sheet(8, 8, |i, j| vec![i, j]), 6.0);
    let html = report(&desk, "points.csv", "--basis-size 8");
    assert!(html.contains("Only K = 8 was tried") && html.contains("no other patient"));
    assert!(figure(&Document::parse(&html).unwrap(), "Observed").is_some());

    let rows = (0..400).map(|at| format!("P{},{},{}\n", at / 100, at % 100, at % 2));
    desk.write(
        "points.csv",
        "patient,x,value\n".to_owned() + &rows.collect::<String>(),
    );
    let html = report(&desk, "points.csv", "--basis-size 2,4");
    assert_eq!(desk.json("out/summary.json")["components"], 0);
    assert!(html.find("No spatial pattern").unwrap() < html.find("<figure>").unwrap());
    assert!(figure(&Document::parse(&html).unwrap(), "components").is_none());
}

#[test]
fn cross_validation_is_drawn_for_each_weight() {
    let flags = "--select cv --basis-size 3,6,9 --outside-weight 0.01,0.1 --scale-profile";
    let html = report(&Desk::new().with_curves(), "points.csv", flags);
    let page = Document::parse(&html).unwrap();
    let labels = texts(page.root(), "text");
    for label in [
        "R² in hidden blocks",
        "Outside weight 0.01",
        "Outside weight 0.1",
        "scale_256",
    ] {
        assert!(labels.contains(&label), "{label}");
    }
}

#[test]
fn a_large_cohort_gives_a_small_page() {
    let desk = Desk::new();
    write_points(&desk, &numbered(2500), &sheet(4, 4, |i, j| vec![i, j]), 6.0);
    let html = report(&desk, "points.csv", "--basis-size 5");
    assert!(
        html.len() < 400_000 && html.contains("The other 500 are in"),
        "{}",
        html.len()
    );
}

/// Where a map is reddest, as shares of its width from the left and of its height from the top.
fn reddest(image: Node) -> [f64; 2] {
    let text = image.attribute("href").unwrap().split_once(',').unwrap().1;
    let file = base64::engine::general_purpose::STANDARD
        .decode(text)
        .unwrap();
    let mut decoder = png::Decoder::new(std::io::Cursor::new(file));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut bytes).unwrap();
    let darkest = bytes
        .chunks(3)
        .filter(|rgb| rgb[0] > rgb[2])
        .map(|rgb| rgb[1])
        .min()
        .unwrap();
    let pixels = || {
        (0..)
            .zip(bytes.chunks(3))
            .filter(|it| it.1[1] == darkest)
            .map(|it| it.0)
    };
    let middle = |of: &dyn Fn(u32) -> u32| {
        pixels().map(|at| f64::from(of(at)) + 0.5).sum::<f64>() / pixels().count() as f64
    };
    [
        middle(&|at| at % frame.width) / f64::from(frame.width),
        middle(&|at| at / frame.width) / f64::from(frame.height),
    ]
}

/// Reads a position off the ticks that follow `frame` in the picture: those of x, then those of y.
fn read_off(image: Node, shares: [f64; 2]) -> [(String, f64); 2] {
    let number = |node: Node, name| node.attribute(name).unwrap().parse::<f64>().unwrap();
    let before = image.prev_siblings().filter(Node::is_element).skip(1);
    let labels: Vec<_> = before
        .take_while(|it| !it.has_tag_name("rect"))
        .filter(|it| it.has_tag_name("text"))
        .collect();
    let value = |label: &Node| label.text().unwrap().replace('−', "-").parse::<f64>();
    // Backwards, each axis is its title and then its numbers.
    let axes: Vec<_> = labels.chunk_by(|_, next| value(next).is_ok()).collect();
    [
        (axes[1], "x", "width", 0, 0.0),
        (axes[0], "y", "height", 1, 3.8),
    ]
    .map(|(axis, at, size, i, baseline)| {
        let pixel = number(image, at) + shares[i] * number(image, size) + baseline;
        let [(p, a), (q, b)] =
            [1, 2].map(|tick| (number(axis[tick], at), value(&axis[tick]).unwrap()));
        (
            axis[0].text().unwrap().to_owned(),
            a + (b - a) * (pixel - p) / (q - p),
        )
    })
}

#[test]
fn a_hot_spot_is_drawn_where_it_lies() {
    // Index steps of (-1, -2, 3) from the centre are (4, -2, 6) mm: left, anterior and superior.
    let desk = Desk::new().with_scans();
    for patient in 0..8 {
        let mut ball = Ball::of_radius(patient, 5.0);
        for (voxel, value) in ball.image.iter_mut().enumerate() {
            let offsets = [(voxel % 15, 6), (voxel / 15 % 14, 4), (voxel / 210, 9)];
            let squared: usize = offsets
                .iter()
                .map(|&(at, spot)| at.abs_diff(spot).pow(2))
                .sum();
            *value += 200.0 * patient as f32 * (-(squared as f32) / 2.0).exp();
        }
        desk.write_scan(&format!("p{patient}"), &ball);
    }
    let html = report(&desk, "cohort.csv", "--basis-size 200");
    let page = Document::parse(&html).unwrap();
    let components = figure(&page, "leading components").unwrap();
    let (x, z) = (("R ← x (mm) → L", 4.0), ("I ← z (mm) → S", 6.0));
    let expected = [
        [x, ("P ← y (mm) → A", -2.0)],
        [x, z],
        [("A ← y (mm) → P", -2.0), z],
    ];
    for (image, expected) in named(components, "image").zip(expected) {
        let shares = reddest(image);
        for ((title, position), (name, truth)) in read_off(image, shares).into_iter().zip(expected)
        {
            assert!(
                title == name && (position - truth).abs() < 0.2,
                "{title}: {position}"
            );
        }
        assert!(shares[1] < 0.5, "anterior and superior are at the top");
    }
    let titles = [
        "Axial, z = 6 mm",
        "Coronal, y = −2 mm",
        "Sagittal, x = 4 mm",
    ];
    assert!(
        titles
            .iter()
            .all(|title| texts(components, "text").contains(title))
    );
}
