//! Compressed pixels.

use crate::support::*;

const JPEG: &str = "1.2.840.10008.1.2.4.51";
const LOSSLESS: &str = "1.2.840.10008.1.2.4.57";
const JPEG_LS: &str = "1.2.840.10008.1.2.4.81";
const JPEG_2000: &str = "1.2.840.10008.1.2.4.90";
const RLE: &str = "1.2.840.10008.1.2.5";

macro_rules! stream {
    ($name:literal) => {
        include_bytes!(concat!("streams/", $name)).to_vec()
    };
}

/// The picture that streams/make.py compresses.
fn twelve_bits() -> impl Iterator<Item = i32> {
    let pixel = |x, y| {
        if x < 10 {
            (37 * x * x + 101 * y + 53 * x * y) % 4096
        } else {
            700 * (y / 4)
        }
    };
    (0..13 * 19).map(move |place| pixel(place % 19, place / 19))
}

/// Each file, with its values and how far lossy coding may move them.
pub fn from_other_encoders() -> Vec<(Vec<u8>, Vec<i32>, f64)> {
    let file = |set: &Set, syntax, stream| set.clone().fragments(vec![vec![], stream]).file(syntax);
    let signed = slice(0).short(ROWS, 13).short(COLUMNS, 19);
    let twelve = bits(signed.clone(), 16, 12).short(SIGNED, 0);
    let eight = bits(twelve.clone(), 8, 8);
    let colour = |kind| {
        eight
            .clone()
            .short(CHANNELS, 3)
            .text(PHOTOMETRIC, "CS", kind)
    };
    let wide = || twelve_bits().collect();
    let narrow = || twelve_bits().map(|it| it / 16).collect();
    vec![
        (
            file(&twelve, LOSSLESS, stream!("lossless.jpg")),
            wide(),
            0.0,
        ),
        (file(&twelve, JPEG, stream!("twelve.jpg")), wide(), 1.0),
        (file(&eight, JPEG, stream!("eight.jpg")), narrow(), 1.0),
        (
            file(&colour("YBR_FULL_422"), JPEG, stream!("colour.jpg")),
            narrow(),
            1.0,
        ),
        (file(&twelve, JPEG_LS, stream!("lossless.jls")), wide(), 0.0),
        (file(&eight, JPEG_LS, stream!("near.jls")), narrow(), 2.0),
        (
            file(&colour("RGB"), JPEG_LS, stream!("colour.jls")),
            narrow(),
            0.0,
        ),
        (
            file(&signed, JPEG_2000, stream!("signed.j2k")),
            twelve_bits().map(|it| it - 2048).collect(),
            0.0,
        ),
        (file(&twelve, JPEG_2000, stream!("boxed.jp2")), wide(), 0.0),
    ]
}

#[test]
fn streams_from_other_encoders_decode_to_their_pictures() {
    for (place, (file, wanted, slack)) in from_other_encoders().into_iter().enumerate() {
        let found = values(&read(file).unwrap().0);
        assert_eq!(found.len(), wanted.len());
        let errors = found
            .iter()
            .zip(wanted)
            .map(|(found, wanted)| (found - f64::from(wanted)).abs());
        assert!({ errors }.all(|error| error <= slack), "stream {place}");
    }
}

/// Lossless JPEG of a slice, with predictor 1, codes of five bits, and a restart after two rows.
fn restarting_jpeg(k: usize) -> Vec<u8> {
    let mut counts = [0; 16];
    counts[4] = 17;
    let mut stream = vec![
        0xff, 0xd8, 0xff, 0xc3, 0, 11, 16, 0, 5, 0, 7, 1, 1, 0x11, 0, 0xff, 0xc4, 0, 36, 0,
    ];
    stream.extend(counts.into_iter().chain(0..17));
    stream.extend([0xff, 0xdd, 0, 4, 0, 14, 0xff, 0xda, 0, 8, 1, 1, 0, 1, 0, 0]);
    let samples: Vec<i32> = stored(k).collect();
    for (block, marker) in samples.chunks(14).zip([0xd0, 0xd1, 0xd9]) {
        let mut digits = String::new();
        for (place, sample) in block.iter().enumerate() {
            let prediction = if place == 0 {
                32768
            } else {
                block[place - if place == 7 { 7 } else { 1 }]
            };
            let difference = i32::from((sample - prediction) as i16);
            let size = 32 - difference.abs().leading_zeros() as usize;
            digits += &format!("{size:05b}");
            digits += &format!("{:032b}", difference - i32::from(difference < 0))[32 - size..];
        }
        digits += "1111111";
        for byte in digits.as_bytes().chunks_exact(8) {
            stream.push(byte.iter().fold(0, |sum, digit| sum << 1 | digit & 1));
            stream.extend((stream.last() == Some(&0xff)).then_some(0));
        }
        stream.extend([0xff, marker]);
    }
    stream.resize(stream.len().next_multiple_of(2), 0);
    stream
}

fn run_lengths(k: usize) -> Vec<u8> {
    let high: Vec<u8> = stored(k).map(|it| (it >> 8) as u8).collect();
    let high: Vec<u8> = high
        .chunk_by(|a, b| a == b)
        .flat_map(|run| [(257 - run.len()) as u8, run[0]])
        .collect();
    let mut header = [0; 64];
    (header[0], header[4], header[8]) = (2, 64, 64 + high.len() as u8);
    header
        .into_iter()
        .chain(high)
        .chain([128, 34])
        .chain(stored(k).map(|it| it as u8))
        .collect()
}

/// The whole series in one file, in three ways.
pub fn in_fragments() -> [Vec<u8>; 3] {
    let file = |syntax, table: Vec<u8>, parts: Vec<Vec<u8>>| {
        multiframe(&[0., 1., 2., 3.], |it, _| it)
            .fragments([vec![table], parts].concat())
            .file(syntax)
    };
    let frames: Vec<Vec<u8>> = (0..4).map(restarting_jpeg).collect();
    let halves = || {
        frames
            .iter()
            .flat_map(|frame| [frame[..20].to_vec(), frame[20..].to_vec()])
            .collect()
    };
    let offset = |k: usize| {
        frames[..k]
            .iter()
            .map(|frame| frame.len() as u32 + 16)
            .sum::<u32>()
    };
    [
        file(RLE, vec![], (0..4).map(run_lengths).collect()),
        file(LOSSLESS, vec![], halves()),
        file(
            LOSSLESS,
            (0..4).flat_map(|k| offset(k).to_le_bytes()).collect(),
            halves(),
        ),
    ]
}

#[test]
fn frames_are_found_among_fragments_and_restarts_reset_the_prediction() {
    for file in in_fragments() {
        assert_eq!(values(&read(file).unwrap().0), all_stored());
    }
}

#[test]
fn what_cannot_be_decoded_is_named() {
    let file = |syntax, stream| read(slice(0).fragments(vec![vec![], stream]).file(syntax));
    assert_refused(
        file("1.2.840.10008.1.2.4.201", vec![0; 8]),
        &["HTJ2K", "1.2.840.10008.1.2.4.201"],
    );
    assert_refused(file("1.2.840.10008.1.2.4.110", vec![0; 8]), &["JPEG XL"]);
    assert_refused(
        read(slice(0).file("1.2.840.113619.5.2")),
        &["1.2.840.113619.5.2"],
    );
    for (syntax, stream) in [
        (JPEG, stream!("eight.jpg")),
        (JPEG_LS, stream!("near.jls")),
        (JPEG_2000, stream!("signed.j2k")),
    ] {
        assert_refused(
            file(syntax, stream),
            &["19 x 13 x 1, but its header says 7 x 5 x 1"],
        );
    }
    assert_refused(file(RLE, run_lengths(0)[..90].to_vec()), &["damaged"]);
    assert_refused(
        file(LOSSLESS, restarting_jpeg(0)[..80].to_vec()),
        &["damaged"],
    );
}
