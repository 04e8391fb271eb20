use flate2::{Compression, write::GzEncoder};
use spadec_io::{Case, Error, Image, MaskChoice, read_case, read_image};
use std::fmt::Debug;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::Write;
use std::path::PathBuf;

pub type Rows = [[f64; 4]; 3];

pub const IDENTITY: Rows = [[1., 0., 0., 0.], [0., 1., 0., 0.], [0., 0., 1., 0.]];
/// Voxels of 1.5 x 3 x 6 mm, turned about no coordinate axis, left-handed.
pub const OBLIQUE: Rows = [
    [1., -1., -4., 10.],
    [1., 2., 2., -20.],
    [-0.5, 2., -4., 30.],
];

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn put(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, &bytes).unwrap();
        if let Some(seeds) = std::env::var_os("SPADEC_FUZZ_SEEDS") {
            let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(bytes.as_ref());
            std::fs::copy(&path, PathBuf::from(seeds).join(hash.to_string())).unwrap();
        }
        path
    }
}

/// Reads a file whose name says nothing of its format.
pub fn read(bytes: impl AsRef<[u8]>) -> Result<(Image, Vec<String>), Error> {
    read_image(Folder::new().put("scan", bytes))
}

pub fn pair(image: &[u8], mask: &[u8], choice: &MaskChoice) -> Result<Case, Error> {
    let folder = Folder::new();
    read_case(folder.put("scan", image), folder.put("roi", mask), choice)
}

pub fn label(text: &str) -> MaskChoice {
    MaskChoice {
        label: Some(text.into()),
        ..Default::default()
    }
}

pub fn values(image: &Image) -> Vec<f64> {
    let stored = (0..).map_while(|index| image.voxels.get(index));
    stored
        .map(|value| image.slope * value + image.intercept)
        .collect()
}

pub fn values_of(bytes: impl AsRef<[u8]>) -> Vec<f64> {
    values(&read(bytes).unwrap().0)
}

#[track_caller]
pub fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in {text:?}");
    }
}

#[track_caller]
pub fn assert_refused<T: Debug>(outcome: Result<T, Error>, parts: &[&str]) {
    assert_says(&outcome.unwrap_err().to_string(), parts);
}

#[track_caller]
pub fn assert_near(found: Rows, wanted: Rows) {
    let mut pairs = found.as_flattened().iter().zip(wanted.as_flattened());
    assert!(
        pairs.all(|(a, b)| (a - b).abs() < 1e-5),
        "{found:?} is not {wanted:?}"
    );
}

pub fn world(rows: &Rows, index: [f64; 3]) -> [f64; 3] {
    rows.map(|row| row[0] * index[0] + row[1] * index[1] + row[2] * index[2] + row[3])
}

pub fn indices([width, height, depth]: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    (0..width * height * depth).map(move |n| [n % width, n / width % height, n / width / height])
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The values as NumPy's type `kind`, such as "i2" or "f8".
pub fn encode(kind: &str, big_endian: bool, values: &[f64]) -> Vec<u8> {
    let size: usize = kind[1..].parse().unwrap();
    let one = |&value: &f64| {
        let mut bytes = match kind {
            "f4" => (value as f32).to_le_bytes().to_vec(),
            "f8" => value.to_le_bytes().to_vec(),
            _ => (value as i128).to_le_bytes()[..size].to_vec(),
        };
        if big_endian {
            bytes.reverse();
        }
        bytes
    };
    values.iter().flat_map(one).collect()
}

/// Each type with its names in NIfTI, NRRD and MetaImage, and three values that only it holds.
pub const TYPES: [(&str, f64, &str, &str, [f64; 3]); 10] = [
    ("u1", 2., "unsigned char", "MET_UCHAR", [0., 1., 255.]),
    ("i1", 256., "int8_t", "MET_CHAR", [-128., 1., 127.]),
    ("u2", 512., "ushort", "MET_USHORT", [0., 258., 65535.]),
    (
        "i2",
        4.,
        "signed short int",
        "MET_SHORT",
        [-32768., 258., 32767.],
    ),
    ("u4", 768., "uint32", "MET_ULONG", [0., 258., 4294967295.]),
    (
        "i4",
        8.,
        "int",
        "MET_INT",
        [-2147483648., 258., 2147483647.],
    ),
    ("u8", 1280., "ulonglong", "MET_ULONG_LONG", [0., 258., 1e19]),
    (
        "i8",
        1024.,
        "long long",
        "MET_LONG_LONG",
        [-9e15, 258., 9007199254740991.],
    ),
    ("f4", 16., "float", "MET_FLOAT", [-0.5, 1.25, f64::INFINITY]),
    ("f8", 64., "double", "MET_DOUBLE", [-0.1, 1e-300, 1e300]),
];

/// A NRRD of doubles in LPS, with every digit of its geometry.
pub fn placed(shape: [usize; 3], rows: Rows, values: &[f64]) -> Vec<u8> {
    let column = |c: usize| format!("({},{},{})", rows[0][c], rows[1][c], rows[2][c]);
    let [i, j, k, origin] = [0, 1, 2, 3].map(column);
    let [width, height, depth] = shape;
    let header = format!(
        "NRRD0004\ntype: double\ndimension: 3\nsizes: {width} {height} {depth}\nspace: LPS\n\
         space directions: {i} {j} {k}\nspace origin: {origin}\nendian: little\nencoding: raw\n\n"
    );
    [header.into_bytes(), encode("f8", false, values)].concat()
}

pub fn blank(shape: [usize; 3], rows: Rows) -> Vec<u8> {
    placed(shape, rows, &vec![0.; shape.iter().product()])
}
