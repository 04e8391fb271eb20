use crate::support::*;
use spadec_io::{Voxels, read_case, read_image};

#[derive(Clone)]
pub struct Nifti {
    pub version: u8,
    pub big_endian: bool,
    pub magic: &'static [u8],
    pub kind: &'static str,
    pub datatype: f64,
    pub dim: Vec<f64>,
    pub pixdim: [f64; 4],
    pub offset: f64,
    pub scaling: [f64; 2],
    pub units: f64,
    pub codes: [f64; 2],
    pub qform: [f64; 6],
    pub sform: Rows,
    pub values: Vec<f64>,
}

/// Both forms describe a quarter turn about z, left-handed, with voxels of 2 x 3 x 4 mm.
impl Default for Nifti {
    fn default() -> Self {
        Self {
            version: 1,
            big_endian: false,
            magic: b"n+1\0",
            kind: "i2",
            datatype: 4.,
            dim: vec![3., 2., 2., 2.],
            pixdim: [-1., 2., 3., 4.],
            offset: 352.,
            scaling: [1., 0.],
            units: 2.,
            codes: [1., 1.],
            qform: [0., 0., 0.5f64.sqrt(), 5., 6., 7.],
            sform: [[0., -3., 0., 5.], [2., 0., 0., 6.], [0., 0., -4., 7.]],
            values: COUNTING.to_vec(),
        }
    }
}

const COUNTING: [f64; 8] = [1., 2., 3., 4., 5., 6., 7., 8.];
const LPS: Rows = [[0., 3., 0., -5.], [-2., 0., 0., -6.], [0., 0., -4., 7.]];

impl Nifti {
    fn header(&self) -> Vec<u8> {
        let length = [348, 540][usize::from(self.version - 1)];
        let mut bytes = vec![0; length];
        let mut put = |one: (usize, &str), two: (usize, &str), values: &[f64]| {
            let (at, kind) = if self.version == 1 { one } else { two };
            let encoded = encode(kind, self.big_endian, values);
            bytes[at..at + encoded.len()].copy_from_slice(&encoded);
        };
        put((0, "i4"), (0, "i4"), &[length as f64]);
        put((40, "i2"), (16, "i8"), &self.dim);
        put((70, "i2"), (12, "i2"), &[self.datatype]);
        put((76, "f4"), (104, "f8"), &self.pixdim);
        put((108, "f4"), (168, "i8"), &[self.offset]);
        put((112, "f4"), (176, "f8"), &self.scaling);
        put((123, "u1"), (500, "i4"), &[self.units]);
        put((252, "i2"), (344, "i4"), &self.codes);
        put((256, "f4"), (352, "f8"), &self.qform);
        put((280, "f4"), (400, "f8"), self.sform.as_flattened());
        let magic: Vec<f64> = self.magic.iter().map(|&byte| byte.into()).collect();
        put((344, "u1"), (4, "u1"), &magic);
        bytes
    }

    fn data(&self) -> Vec<u8> {
        encode(self.kind, self.big_endian, &self.values)
    }
}

pub fn nifti(change: impl FnOnce(&mut Nifti)) -> Vec<u8> {
    let mut file = Nifti::default();
    change(&mut file);
    let mut bytes = file.header();
    bytes.resize((file.offset as usize).clamp(bytes.len() + 4, 4096), 0);
    [bytes, file.data()].concat()
}

pub fn version_2(file: &mut Nifti) {
    (file.version, file.magic, file.offset) = (2, b"n+2\0\r\n\x1a\n", 544.);
}

#[test]
fn every_type_in_either_version_and_byte_order() {
    for (kind, datatype, _, _, numbers) in TYPES {
        for variant in 0..4 {
            let file = nifti(|file| {
                if variant >= 2 {
                    version_2(file);
                }
                (file.kind, file.datatype, file.big_endian) = (kind, datatype, variant % 2 == 1);
                (file.dim, file.values) = (vec![3., 1., 1., 3.], numbers.to_vec());
            });
            let (image, warnings) = read(file).unwrap();
            assert_eq!(values(&image), numbers, "{kind} {variant}");
            assert_eq!((image.shape, warnings), ([1, 1, 3], vec![]));
            assert_near(image.voxel_to_world, LPS);
        }
    }
}

#[test]
fn voxels_keep_their_stored_type_and_scaling_stays_apart() {
    let (image, _) = read(nifti(|file| file.scaling = [0.5, -3.])).unwrap();
    assert_eq!(image.voxels, Voxels::I16((1..=8).collect()));
    assert_eq!((image.slope, image.intercept), (0.5, -3.));
}

#[test]
fn a_zero_or_nan_slope_means_no_scaling() {
    for scaling in [[0., 9.], [f64::NAN, 9.], [f64::NAN; 2], [1., f64::NAN]] {
        assert_eq!(values_of(nifti(|file| file.scaling = scaling)), COUNTING);
    }
}

#[test]
fn nan_voxels_pass_through() {
    let file = nifti(|file| (file.kind, file.datatype, file.values[2]) = ("f4", 16., f64::NAN));
    assert!(values_of(file)[2].is_nan());
}

#[test]
fn whole_file_compression() {
    let file = nifti(|_| {});
    let members = [gzip(&file[..100]), gzip(&file[100..]), vec![0; 9]].concat();
    for bytes in [gzip(&file), bzip2(&file), members] {
        assert_eq!(values_of(bytes), COUNTING);
    }
}

#[test]
fn data_offsets() {
    for offset in [0., 348., 1024.] {
        assert_eq!(values_of(nifti(|file| file.offset = offset)), COUNTING);
    }
}

#[test]
fn lengths_become_millimetres() {
    // The higher bits give the unit of time.
    for (units, factor) in [(0., 1.), (1., 1e3), (3., 1e-3), (9., 1e3), (10., 1.)] {
        let (image, _) = read(nifti(|file| file.units = units)).unwrap();
        assert_near(image.voxel_to_world.map(|row| row.map(|x| x / factor)), LPS);
    }
}

#[test]
fn either_form_serves_alone() {
    let qform_only = nifti(|file| (file.codes, file.sform) = ([1., 0.], IDENTITY));
    let sform_only = nifti(|file| (file.codes, file.qform) = ([0., 2.], [9.; 6]));
    for file in [qform_only, sform_only] {
        let (image, warnings) = read(file).unwrap();
        assert_near(image.voxel_to_world, LPS);
        assert!(warnings.is_empty());
    }
}

#[test]
fn the_sform_wins_with_a_warning() {
    // The second shift is exactly one voxel.
    for (shift, distance) in [(1., "by up to 1 mm"), (4., "by up to 4 mm")] {
        let (image, warnings) = read(nifti(|file| file.qform[5] += shift)).unwrap();
        assert_near(image.voxel_to_world, LPS);
        assert_says(
            &warnings[0],
            &["scan", "sform and qform disagree", distance],
        );
    }
}

#[test]
fn a_broken_sform_yields_to_the_qform() {
    let (image, warnings) = read(nifti(|file| file.sform = [[0.; 4]; 3])).unwrap();
    assert_near(image.voxel_to_world, LPS);
    assert_says(&warnings[0], &["the qform is used"]);
}

#[test]
fn a_half_turn_survives_rounding() {
    let file = nifti(|file| (file.codes, file.qform[2]) = ([1., 0.], 1.0000002));
    let wanted = [[2., 0., 0., -5.], [0., 3., 0., -6.], [0., 0., -4., 7.]];
    assert_near(read(file).unwrap().0.voxel_to_world, wanted);
}

#[test]
fn without_a_form_the_voxel_size_is_used() {
    let (image, warnings) = read(nifti(|file| file.codes = [0.; 2])).unwrap();
    assert_near(
        image.voxel_to_world,
        [[2., 0., 0., 0.], [0., 3., 0., 0.], [0., 0., 4., 0.]],
    );
    assert_says(&warnings[0], &["no sform or qform"]);
}

#[test]
fn a_plane_needs_no_third_axis() {
    let file =
        nifti(|file| (file.dim, file.pixdim[3], file.sform[2][2]) = (vec![2., 4., 2., 0.], 0., 0.));
    let (image, warnings) = read(file).unwrap();
    assert_eq!((image.shape, warnings), ([4, 2, 1], vec![]));
    assert_eq!(image.voxel_to_world.map(|row| row[2]), [0., 0., 1.]);
}

#[test]
fn pairs_open_by_either_file_in_any_letter_case() {
    let file = Nifti {
        magic: b"ni1\0",
        offset: 0.,
        ..Default::default()
    };
    for (header, data) in [
        ("a.hdr", "a.img"),
        ("a.HDR", "a.IMG"),
        ("a.hdr.gz", "a.Img.GZ"),
        ("a.hdr", "a.img.gz"),
    ] {
        let folder = Folder::new();
        let put = |name: &str, bytes: Vec<u8>| {
            folder.put(name, if name.len() > 5 { gzip(&bytes) } else { bytes })
        };
        let paths = [put(header, file.header()), put(data, file.data())];
        for path in &paths {
            let case = read_case(path, path, &label("3")).unwrap();
            assert_eq!(values(&case.image), COUNTING);
            assert_eq!(case.files.len(), 2);
        }
        std::fs::remove_file(&paths[1]).unwrap();
        assert_refused(
            read_image(&paths[0]),
            &["data file", "a.img", "no such file"],
        );
    }
}

#[test]
fn analyze_has_no_orientation() {
    let file = Nifti {
        magic: b"",
        offset: 0.,
        ..Default::default()
    };
    let folder = Folder::new();
    folder.put("old.img", file.data());
    let (image, warnings) = read_image(folder.put("old.hdr", file.header())).unwrap();
    assert_eq!(values(&image), COUNTING);
    assert_says(&warnings[0], &["no sform or qform"]);
}

#[test]
fn extra_axes_must_have_length_one() {
    assert_eq!(
        values_of(nifti(|file| file.dim = vec![5., 2., 2., 2., 1., 1.])),
        COUNTING
    );
    let series = nifti(|file| file.dim = vec![4., 2., 1., 1., 4.]);
    assert_refused(read(series), &["4 volumes"]);
}

#[test]
fn impossible_headers_are_refused() {
    let check =
        |change: fn(&mut Nifti), cause| assert_refused(read(nifti(change)), &["scan", cause]);
    check(|file| file.dim[0] = 9., "number of dimensions");
    check(|file| file.dim[2] = -2., "2 x -2 x 2");
    check(|file| file.datatype = 32., "complex");
    check(|file| file.datatype = 128., "colours");
    check(|file| file.datatype = 77., "data type 77");
    check(|file| file.offset = f64::NAN, "offset");
    check(
        |file| (file.codes, file.qform[0]) = ([1., 0.], 2.),
        "not a rotation",
    );
    check(
        |file| (file.codes, file.pixdim[1]) = ([1., 0.], 0.),
        "voxel size",
    );
    check(
        |file| (file.codes, file.sform[0][3]) = ([0., 1.], f64::NAN),
        "origin",
    );
    check(
        |file| (file.codes, file.sform) = ([0., 1.], [[1.; 4]; 3]),
        "one plane",
    );
}

#[test]
fn an_unused_axis_may_have_length_zero() {
    for (dim, shape) in [
        (vec![4., 2., 2., 2., 0.], [2, 2, 2]),
        (vec![7., 2., 2., 2., 1., 0., -1., 0.], [2, 2, 2]),
        (vec![4., 4., 2., 0., 0.], [4, 2, 1]),
    ] {
        let (image, _) = read(nifti(|file| file.dim = dim)).unwrap();
        assert_eq!((image.shape, values(&image)), (shape, COUNTING.to_vec()));
    }
    assert_refused(read(nifti(|file| file.dim[3] = 0.)), &["far more data"]);
}

#[test]
fn an_analyze_slope_is_applied_with_a_warning() {
    let folder = Folder::new();
    let file = Nifti {
        magic: &[0; 4],
        offset: 0.,
        scaling: [3., 0.],
        ..Default::default()
    };
    folder.put("old.img", file.data());
    let (image, warnings) = read_image(folder.put("old.hdr", file.header())).unwrap();
    assert_eq!(values(&image), COUNTING.map(|value| 3. * value));
    assert_says(&warnings[1], &["slope 3", "ITK"]);
}
