//! Damaged, oversized and foreign input.

use crate::metaimage::local;
use crate::nifti::{nifti, version_2};
use crate::nrrd::nrrd;
use crate::pictures::{png, tiff};
use crate::support::*;
use spadec_io::{read_case, read_image};

fn one_of_each() -> [Vec<u8>; 8] {
    let bytes = |encoding| format!("type: uchar\ndimension: 2\nsizes: 3 2\nencoding: {encoding}");
    let data = [1, 2, 3, 4, 5, 6];
    [
        nifti(|_| {}),
        gzip(&nifti(version_2)),
        placed([2, 1, 1], OBLIQUE, &[1., 2.]),
        nrrd(&bytes("gzip"), &gzip(&data)),
        nrrd(&bytes("bzip2"), &bzip2(&data)),
        local("NDims = 2\nDimSize = 3 2\nElementType = MET_UCHAR", &data),
        png(png::ColorType::Grayscale, png::BitDepth::Eight, &data),
        tiff(false, &[], &data),
    ]
}

#[test]
fn a_file_cut_at_any_length_is_refused() {
    let folder = Folder::new();
    for file in one_of_each() {
        assert!(read(&file).is_ok());
        for length in 0..file.len() {
            let outcome = read_image(folder.put("cut", &file[..length]));
            assert!(
                outcome.is_err(),
                "{length} bytes of {}",
                file.escape_ascii()
            );
        }
    }
}

#[test]
fn a_changed_byte_gives_an_error_or_a_whole_case() {
    let folder = Folder::new();
    for mut file in one_of_each() {
        let intact = folder.put("intact", &file);
        for at in 0..file.len() {
            file[at] ^= 0xc1;
            let changed = folder.put("changed", &file);
            file[at] ^= 0xc1;
            match read_case(&intact, changed, &label("2")) {
                Ok(case) => {
                    assert!(case.mask.len() == case.image.voxels.len() && case.mask.contains(&1))
                }
                Err(error) => assert_says(&error.to_string(), &["changed"]),
            }
        }
    }
}

#[test]
fn the_gzip_checksum_is_verified() {
    let mut file = gzip(&nifti(|file| {
        (file.dim, file.values) = (vec![1., 900.], vec![1.; 900])
    }));
    let checksum = file.len() - 8;
    file[checksum] ^= 1;
    assert_refused(read(file), &["damaged"]);
}

#[test]
fn surplus_data_is_reported() {
    let (_, warnings) = read([nifti(|_| {}), vec![0; 4]].concat()).unwrap();
    assert_says(&warnings[0], &["more data"]);
}

#[test]
fn a_header_that_promises_more_than_the_file_holds() {
    let large = nifti(|file| file.dim = vec![3., 1200., 1200., 1200.]);
    let fields = "type: float\nendian: big\ndimension: 3\nsizes: 1200 1200 1200\nencoding:";
    let wide: [(u16, &[f64]); 2] = [(256, &[40000.]), (257, &[40000.])];
    for file in [
        gzip(&large),
        bzip2(&large),
        large,
        nrrd(&format!("{fields} text"), b"1 2 3"),
        nrrd(&format!("{fields} bzip2"), &bzip2(&[0; 99])),
        tiff(false, &wide, &[0; 6]),
    ] {
        assert_refused(read(file), &["ends early"]);
    }
}

#[test]
fn limits() {
    let sized = |kind, sizes| {
        nrrd(
            &format!("type: {kind}\nendian: big\ndimension: 3\nsizes: {sizes}\nencoding: raw"),
            &[],
        )
    };
    assert_refused(
        read(sized("uchar", "1000001 1 1")),
        &["1000000 voxels along an axis"],
    );
    assert_refused(
        read(sized("uchar", "1000000 1000000 1000000")),
        &["2147483648 voxels"],
    );
    assert_refused(read(sized("double", "1024 1024 1025")), &["8 GiB"]);
    assert_refused(read(nrrd(&"#".repeat(17 << 20), &[])), &["16 MiB"]);
    assert_refused(read(nrrd(&"#\n".repeat(200_000), &[])), &["200000 lines"]);
    assert_refused(
        read(nrrd("data file: %d 1 2000000000 1", &[])),
        &["20000 data files"],
    );
    assert_refused(read(gzip(&nifti(|file| file.offset = 1e9))), &["16 MiB"]);
}

#[test]
#[cfg(not(feature = "dicom"))]
fn a_build_without_dicom_says_so() {
    let folder = Folder::new();
    let file = folder.put("study/IM1", [&[0; 128][..], b"DICM", &[0; 20]].concat());
    for path in [file, folder.path("study")] {
        assert_refused(read_image(path), &["DICOM was left out"]);
    }
}

#[test]
fn other_input_is_named_for_what_it_is() {
    let folder = Folder::new();
    assert_refused(read_image(folder.path("")), &["a folder"]);
    assert_refused(read_image(folder.put("a.raw", [7; 9])), &["no header"]);
    assert_refused(read([]), &["empty"]);
    assert_refused(
        read("patient,Image,Mask"),
        &["not a NIfTI, NRRD, MetaImage, PNG or TIFF"],
    );
    assert_refused(read(b"\xff\xd8\xff\xe0"), &["JPEG"]);
    assert_refused(read(gzip(&blank([1; 3], IDENTITY))), &["unpack"]);
}

#[test]
fn a_bad_image_and_a_bad_mask_are_both_reported() {
    let folder = Folder::new();
    let mask = folder.put("empty.nrrd", blank([1; 3], IDENTITY));
    let error = read_case(folder.path("absent.nii"), mask, &Default::default()).unwrap_err();
    let [image, mask] = error.problems() else {
        panic!("{error}")
    };
    assert_says(image, &["image ", "absent.nii", "no such file"]);
    assert_says(mask, &["mask ", "empty.nrrd", "selects no voxel"]);
}
