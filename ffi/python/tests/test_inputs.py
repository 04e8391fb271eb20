"""Every form of input gives the program's numbers."""

import weakref
from dataclasses import replace

import nibabel
import numpy as np
import pandas
import pytest
import SimpleITK as sitk
from conftest import flags, phantom, read_csv, run_program, write
from numpy.testing import assert_allclose, assert_array_equal

import spadec


def gapped(array):
    wide = np.full([2 * length + 1 for length in array.shape], 7, array.dtype)
    wide[1::2, 1::2, 1::2] = array
    return wide[1::2, 1::2, 1::2]


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


LAYOUTS = {
    "fortran": np.asfortranarray,
    "backwards": lambda it: it[::-1, :, ::-1].copy()[::-1, :, ::-1],
    "permuted": lambda it: it.transpose(1, 0, 2).copy().transpose(1, 0, 2),
    "gapped": gapped,
    "cropped": lambda it: np.pad(it, 2, constant_values=7)[2:-2, 2:-2, 2:-2],
    "unaligned": unaligned,
    "big-endian": lambda it: it.astype(it.dtype.newbyteorder(">")),
    "one of four dimensions": lambda it: it[..., None],
    "lists": np.ndarray.tolist,
}


def test_each_form_of_a_cohort_gives_the_programs_model(program, table, frame, pairs, scans, monkeypatch):
    monkeypatch.chdir(table.parent)
    forms = {
        "path": str(table),
        "relative data frame": pandas.read_csv(table),
        "columns": frame.to_dict("list"),
        "pairs": pairs,
        "array of paths": np.array(pairs, str),
        "generator": iter(pairs),
        "nibabel": [tuple(map(nibabel.load, pair)) for pair in pairs],
        "arrays": scans,
        "by name": {f"P{position}": scan for position, scan in enumerate(scans)},
        "files and arrays": pairs[:5] + scans[5:],
        "images in a data frame": frame.assign(Image=frame["Image"].map(nibabel.load), Mask=[it.mask for it in scans]),
    }
    for name, cohort in forms.items():
        estimator = spadec.Spadec(**program.settings)
        assert_array_equal(estimator.fit_transform(cohort), program.features, name)
        assert estimator.to_bytes() == program.model, name


def test_simpleitk_images(program, pairs):
    images = [tuple(sitk.ReadImage(str(path)) for path in pair) for pair in pairs]
    # ITK rounds the matrix in its own way.
    assert_allclose(spadec.load(program.model).transform(images), program.features, rtol=1e-4, atol=1e-4)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_of_arrays(program, scans, layout):
    change = LAYOUTS[layout]
    cohort = [replace(scan, image=change(scan.image), mask=change(scan.mask)) for scan in scans[:2]]
    assert_array_equal(spadec.load(program.model).transform(cohort), program.features[:2])


@pytest.mark.parametrize("kind", ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "g"])
def test_types_of_voxels(program, scans, kind):
    scan = replace(scans[0], image=np.round(scans[0].image / 2))
    others = [replace(scan, image=scan.image.astype(kind), mask=scan.mask.astype(it)) for it in (kind, bool)]
    model = spadec.load(program.model)
    features = model.transform([scan, *others])
    assert_array_equal(features[1:], features[[0, 0]])


def test_masked_voxels_are_missing(program, scans):
    hidden = np.zeros_like(scans[0].mask, bool)
    hidden[15, 13, 11] = True
    images = np.ma.array(scans[0].image, mask=hidden), np.where(hidden, np.nan, scans[0].image)
    with pytest.warns(spadec.SpadecWarning, match="left out 1 voxel"):
        first, second = spadec.load(program.model).transform([replace(scans[0], image=it) for it in images])
    assert_array_equal(first, second)


@pytest.mark.parametrize("layout", ["fortran", "backwards", "gapped", "cropped"])
def test_labels_in_memory_behave_as_in_files(program, scans, layout):
    mask = 2 * scans[0].mask
    mask[-1, -1, -1] = 5
    scan, expected = replace(scans[0], mask=LAYOUTS[layout](mask), patient="Ann"), program.features[:1]
    with pytest.raises(spadec.SpadecError, match="patient Ann: mask: the mask has several labels: 2, 5; .*`label`"):
        spadec.load(program.model).transform([scan])
    with pytest.raises(spadec.SpadecError, match="no voxel with the label 3"):
        spadec.load(program.model, label=3).transform([scans[0]])
    assert_array_equal(spadec.load(program.model, label=2).transform([scan]), expected)
    assert_array_equal(spadec.load(program.model, label=5).transform([replace(scan, label=2)]), expected)
    with pytest.warns(spadec.SpadecWarning, match="patient Ann: mask: no voxel has the label 4"):
        assert_array_equal(spadec.load(program.model, label="2+4").transform([scan]), expected)


def test_a_probability_map_needs_a_threshold(program, scans):
    scan = replace(scans[0], mask=0.6 * scans[0].mask + np.random.default_rng(0).uniform(0, 0.3, scans[0].mask.shape))
    with pytest.raises(spadec.SpadecError, match="probability map"):
        spadec.load(program.model).transform([scan])
    assert_array_equal(spadec.load(program.model, mask_threshold=0.5).transform([scan]), program.features[:1])


def test_a_mask_is_placed_by_its_own_geometry(program, pairs):
    image, mask = map(nibabel.load, pairs[0])
    model = spadec.load(program.model)
    assert_array_equal(model.transform([(image, mask.slicer[::-1, 2:-2])]), program.features[:1])
    shifted = nibabel.Nifti1Image(
        np.asarray(mask.dataobj), nibabel.affines.from_matvec(np.eye(3), [1, 0, 0]) @ mask.affine
    )
    with pytest.raises(spadec.SpadecError, match="another grid.*`resample_mask`"):
        model.transform([(image, shifted)])


def test_nifti_without_a_place_is_read_as_the_program_reads_it(program, scans, tmp_path):
    pair = tmp_path / "image.nii", tmp_path / "mask.nii"
    for path, array in zip(pair, (scans[0].image, scans[0].mask), strict=True):
        image = nibabel.Nifti1Image(array, None)
        image.header.set_zooms((2, 2.5, 3))
        image.to_filename(path)
    with pytest.warns(spadec.SpadecWarning) as caught:
        first, second = spadec.load(program.model).transform([pair, tuple(map(nibabel.load, pair))])
    assert_array_equal(first, second)
    assert any("patient 1: image: it has no sform or qform" in str(it.message) for it in caught)


def test_flat_images(scans, tmp_path):
    flat = [spadec.Scan(it.image[:, :, 11], it.mask[:, :, 11], voxel_size=(2, 2.5)) for it in scans]
    files = [
        tuple(
            write(tmp_path / f"{role}{at}.nii", getattr(it, role), np.diag([-2, -2.5, 1, 1]))
            for role in ("image", "mask")
        )
        for at, it in enumerate(flat)
    ]
    images = [tuple(sitk.ReadImage(str(path)) for path in pair) for pair in files]
    fits = [spadec.Spadec(frame="lesion").fit(cohort) for cohort in (files, flat, images)]
    assert len({fit.to_bytes() for fit in fits}) == 1
    predicted = fits[0].predict_images(images[:1])[0].to_simpleitk()
    assert (predicted.GetSize(), predicted.GetSpacing()) == (images[0][0].GetSize(), (2, 2.5))


def test_points(tmp_path):
    random = np.random.default_rng(1)
    x, y = np.indices((9, 8)).reshape(2, -1)
    values = random.normal(size=(10, 2)) @ [x, y] + random.normal(size=(10, 72))
    points = pandas.DataFrame(
        {"patient": np.tile(range(10), 72), "x": x.repeat(10), "y": y.repeat(10), "value": values.T.ravel()}
    )
    points.to_csv(tmp_path / "points.csv", index=False)
    run_program("fit", tmp_path / "points.csv", "-o", tmp_path, "--basis-size=6")
    run_program("predict", tmp_path, tmp_path / "points.csv", "-o", tmp_path)
    for cohort in (tmp_path / "points.csv", points, [spadec.Points(np.c_[x, y], it) for it in values]):
        estimator = spadec.Spadec(basis_size=6).set_output(transform="pandas").fit(cohort)
        assert estimator.to_bytes() == (tmp_path / "model.spadec").read_bytes()
        assert list(estimator.transform(cohort).index) == list("0123456789")
        predicted = np.concatenate([it.values for it in estimator.predict_images(cohort)])
        assert_array_equal(predicted, read_csv(tmp_path / "predictions.csv")["predicted"])


def test_predicted_images_are_the_programs(program, table, pairs, scans, tmp_path):
    assert run_program("predict", program.folder, table, "-o", tmp_path).returncode == 0
    for cohort in (pairs[3:4], scans[3:4]):
        [found] = spadec.load(program.model).predict_images(cohort)
        for name, errors in (("predicted", False), ("se", True)):
            expected, image = nibabel.load(tmp_path / f"P3_{name}.nii.gz"), found.to_nibabel(standard_errors=errors)
            assert_allclose(np.nan_to_num(image.get_fdata()), expected.get_fdata(), rtol=2e-7)
            assert_allclose(image.affine, expected.affine)
        own, original = found.to_simpleitk(), sitk.ReadImage(str(pairs[3][0]))
        assert own[14, 12, 9] == found.values[14, 12, 9]
        assert_allclose(*(it.TransformIndexToPhysicalPoint((3, 5, 7)) for it in (own, original)), atol=1e-4)


def test_the_check_is_the_programs(program, table, frame, tmp_path):
    own = {name: value for name, value in program.settings.items() if name != "max_basis_size"}
    assert run_program("check", table, "-o", tmp_path / "check.csv", *flags(own)).returncode == 0
    expected = read_csv(tmp_path / "check.csv").drop(columns=["outcome", "warnings"])
    assert_array_equal(spadec.check(table, **own)[expected.columns], expected)

    frame.loc[4, "Mask"] = None
    with pytest.warns(spadec.SpadecWarning, match="patient P4: .*Mask is empty"):
        assert list(spadec.check(frame[2:7], **own).index) == [2, 3, 5, 6]


def test_arrays_are_let_go(program, scans):
    image = weakref.ref(scans[0].image)
    estimator = spadec.Spadec(**program.settings).fit(scans)
    estimator.transform(scans)
    scans.clear()
    assert (image() is None) == (estimator.frame == "world")
    del estimator
    assert image() is None


def mistakes():
    image, mask, _ = phantom(0)
    itk = sitk.GetImageFromArray(image)
    yield (image, mask), TypeError, "needs its geometry"
    yield (itk, mask), TypeError, "either way against SimpleITK's"
    yield (itk, "mask.nii"), TypeError, "either way|both as paths"
    yield (sitk.Compose(itk, itk), itk), spadec.SpadecError, "2 channels"
    yield spadec.Scan(itk, itk, voxel_size=1), TypeError, "its own geometry"
    yield spadec.Scan(image, mask[1:], voxel_size=1), spadec.SpadecError, "voxel for voxel"
    yield spadec.Scan(image, mask, voxel_size=(1, 2)), spadec.SpadecError, "one for each axis"
    yield spadec.Scan(image, mask, voxel_to_world=np.eye(3)), spadec.SpadecError, "3 x 4"
    yield spadec.Scan(image, mask, voxel_to_world=np.zeros((3, 4))), spadec.SpadecError, "singular"
    yield spadec.Scan(image * 1j, mask, voxel_size=1), TypeError, "real numbers"
    yield spadec.Scan(np.stack([image] * 2, -1), mask, voxel_size=1), spadec.SpadecError, "one 2-D or 3-D volume"
    yield spadec.Scan(image[:0], mask[:0], voxel_size=1), spadec.SpadecError, "one 2-D or 3-D volume"
    yield spadec.Scan(image, 0 * mask, voxel_size=1), spadec.SpadecError, "selects no voxel"
    yield spadec.Scan(image, image - 500, voxel_size=1), spadec.SpadecError, "looks like an image"
    yield ("absent.nii", "absent.nii"), spadec.SpadecError, "absent.nii: there is no such file"


@pytest.mark.parametrize(("entry", "kind", "words"), list(mistakes()))
def test_a_bad_patient_is_named(scans, entry, kind, words):
    with pytest.raises(kind, match=f"patient bad: .*({words})") as caught:
        spadec.Spadec().fit({"good": scans[0], "bad": entry})
    assert getattr(caught.value, "patients", ["bad"]) == ["bad"]


def test_a_file_that_nibabel_fails_to_load_is_the_patients_error(pairs, tmp_path):
    (tmp_path / "cut.nii.gz").write_bytes(pairs[0][0].read_bytes()[:5000])
    with pytest.raises(spadec.SpadecError, match="patient 0: image: "):
        spadec.Spadec().fit([(nibabel.load(tmp_path / "cut.nii.gz"), nibabel.load(pairs[0][1]))])


def test_what_is_no_cohort(pairs, frame, scans, tmp_path):
    for cohort, kind, words in [
        (pairs[0], TypeError, "list of .image, mask. pairs"),
        (scans[0], TypeError, "of the type Scan"),
        (np.ones((5, 2)), TypeError, "entry 0"),
        ([], spadec.SpadecError, "no patients"),
        (frame.drop(columns="Mask"), spadec.SpadecError, "has the columns Image and Mask"),
        (frame.assign(mask=1), spadec.SpadecError, "two columns called mask"),
        ([scans[0], spadec.Points([1, 2], [3, 4])], spadec.SpadecError, "has both"),
        ([spadec.Points([1, 2], [3, 4]), spadec.Points(np.eye(2), [3, 4])], spadec.SpadecError, "patient 1: .*2-D"),
        (tmp_path / "absent.csv", FileNotFoundError, "absent.csv"),
    ]:
        with pytest.raises(kind, match=words):
            spadec.Spadec().fit(cohort)
