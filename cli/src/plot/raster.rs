//! A grid of values as a PNG inside a URL.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::ColourScale;

/// Cells are enlarged up to this many pixels in all along each side, for viewers that would blur them.
const SHARP: usize = 160;

/// `values` holds whole rows of `columns` values, from the top.
pub(super) fn data_url(values: &[f64], columns: usize, scale: &ColourScale) -> String {
    // Only the colours in use are stored: in a small picture the palette is most of the file.
    let (colours, mut palette, mut entries) = (scale.palette(), Vec::new(), [None; 256]);
    let mut entry = |value: f64| {
        let level = usize::from(scale.level(value));
        *entries[level].get_or_insert_with(|| {
            palette.push(colours[level]);
            (palette.len() - 1) as u8
        })
    };
    let rows = values.len() / columns;
    let [wide, tall] = [columns, rows].map(|cells| (SHARP / cells).max(1));
    let mut pixels = Vec::with_capacity(values.len() * wide * tall);
    for row in values.chunks_exact(columns) {
        let start = pixels.len();
        row.iter()
            .for_each(|&value| pixels.extend(std::iter::repeat_n(entry(value), wide)));
        (1..tall).for_each(|_| pixels.extend_from_within(start..start + columns * wide));
    }

    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, (columns * wide) as u32, (rows * tall) as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette.as_flattened());
    encoder.set_deflate_compression(png::DeflateCompression::Level(3));
    encoder.set_filter(png::Filter::NoFilter);
    (encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(&pixels)))
    .expect("the pixels fill the picture, and memory takes any write");
    format!("data:image/png;base64,{}", STANDARD.encode(file))
}
