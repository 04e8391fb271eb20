//! Files from other writers, of the kinds that have misled readers.

use crate::saved_as::data;
use crate::support::*;
use spadec_io::{is_sheared, read_case, read_image};

#[test]
#[ignore = "needs the field-cases folder under SPADEC_TEST_DATA"]
fn the_field_cases_read_as_their_writers_meant() {
    let read = |name: &str| read_image(data("field-cases/formats").join(name));
    let image = |name: &str| read(name).unwrap().0;
    for (name, wanted) in [
        ("dim0.hdr", 50.333),
        ("userkey2.mha", 50.333),
        ("imagepos.mha", 50.333),
        ("slope.mha", 2. * 50.3333 - 1024.),
        ("shear.nrrd", 50.333),
        ("fillorder2_u8.tif", 121.265),
        ("fillorder2_raw.tif", 0.1875),
        ("ij_signed.tif", 21.265),
        ("ome.ome.tif", 127.721),
        ("rgbp.tif", 127.721),
    ] {
        let values = values(&image(name));
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        assert!((mean - wanted).abs() < 5e-4, "{name}: {mean}");
    }
    let origin = |name| image(name).voxel_to_world.map(|row| row[3]);
    assert_eq!(origin("userkey2.mha"), [10., -20., 30.]);
    assert_eq!(origin("imagepos.mha"), [10., 20., 30.]);
    assert_says(&read("slope.mha").unwrap().1[0], &["ITK"]);
    assert!(is_sheared([6, 5, 4], image("shear.nrrd").voxel_to_world));
    let [across, down, _] = image("ome.ome.tif").voxel_to_world;
    assert_eq!([across[0], down[1]], [0.0005; 2]);
    assert_refused(read("trunc.tif"), &["5 pages"]);

    let folder = data("field-cases/scaled_labels");
    for (text, count) in [("1", 256), ("2", 256), ("4", 160), ("2+4", 416)] {
        let [scaled, exact] = ["labels.nii.gz", "exact.nii.gz"].map(|mask| {
            read_case(folder.join("image.nii.gz"), folder.join(mask), &label(text))
                .unwrap()
                .mask
        });
        assert!(scaled == exact, "{text}");
        assert_eq!(scaled.iter().filter(|&&one| one == 1).count(), count);
    }
}
