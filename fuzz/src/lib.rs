//! What the image fuzzers share: a file is read as an image and as a mask, and whatever is accepted
//! must keep the promises of spadec-io.

use libfuzzer_sys::Corpus;
use spadec_io::{Image, MaskChoice, encode_nifti, read_case, read_image};
use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

/// Holds the file under test, a sound image, and data for detached headers.
static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap().keep();
    let rows = [[1., 0., 0., 0.], [0., 1., 0., 0.], [0., 0., 1., 0.]];
    let sound = encode_nifti([4; 3], rows, &[1u8; 64]).unwrap();
    fs::write(folder.join("sound"), sound).unwrap();
    for name in [
        "scan.img",
        "all.raw",
        "s07.raw",
        "s09.raw",
        "slice.001",
        "slice.002",
    ] {
        fs::write(folder.join(name), [1, 2]).unwrap();
    }
    folder
});

/// A text header with no path separator cannot name a file outside the scratch folder.
pub fn stays_in_its_folder(bytes: &[u8]) -> bool {
    !bytes.contains(&b'/') && !bytes.contains(&b'\\')
}

pub fn read_if(wanted: bool, bytes: &[u8]) -> Corpus {
    if !wanted {
        return Corpus::Reject;
    }
    let (path, sound) = (FOLDER.join("scan.hdr"), FOLDER.join("sound"));
    fs::write(&path, bytes).unwrap();
    if let Ok((image, _)) = read_image(&path) {
        check(&image);
    }
    let variant = bytes.len();
    let choice = MaskChoice {
        label: [None, Some("1"), Some("Tumor")][variant % 3].map(Into::into),
        threshold: (variant & 1 == 1).then_some(0.5),
        resample: variant & 6 != 0,
    };
    for (image, mask) in [(&path, &path), (&sound, &path), (&path, &sound)] {
        match read_case(image, mask, &choice) {
            Ok(case) => {
                assert_eq!(case.mask.len(), case.image.voxels.len());
                assert_eq!(case.mask.iter().max(), Some(&1));
            }
            Err(error) => assert!(!error.to_string().contains(char::is_control), "{error:?}"),
        }
    }
    Corpus::Keep
}

fn check(image: &Image) {
    assert_eq!(image.voxels.len(), image.shape.iter().product());
    assert!(!image.voxels.is_empty() && image.slope != 0.0);
    let geometry = image.voxel_to_world.as_flattened().iter();
    assert!(
        geometry
            .chain([&image.slope, &image.intercept])
            .all(|x| x.is_finite())
    );
}
