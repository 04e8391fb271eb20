"""One real patient, saved in many ways, opened by the two libraries that users bring."""

import nibabel
import pandas
import pytest
import SimpleITK as sitk
from numpy.testing import assert_allclose, assert_array_equal

import spadec

pytestmark = pytest.mark.filterwarnings("ignore::spadec.SpadecWarning")


@pytest.mark.parametrize("settings", [{"spacing": 8, "basis_size": 30}, {"frame": "lesion"}], ids=["world", "lesion"])
def test_images_give_what_their_files_give(shared, settings):
    model = spadec.Spadec(**settings).fit(shared / "sarcoma-pet/cohort.csv")
    folder, compared = shared / "saved-as", 0
    for name, image, mask, label in pandas.read_csv(folder / "same.csv", dtype=str).itertuples(index=False):
        paths = folder / image, folder / mask
        expected = model.transform([spadec.Scan(*paths, label=label)])
        if all(".nii" in it.name.lower() or it.suffix == ".hdr" for it in paths):
            found = model.transform([spadec.Scan(*map(nibabel.load, paths), label=label)])
            # Only a quaternion is worked out in another way.
            (assert_allclose if name == "qform-only" else assert_array_equal)(found, expected, err_msg=name)
            compared += 1
        # ITK cannot read NIfTI-2, replaces NaN by 0, and gives the layers of a segmentation as channels.
        if name not in ("nifti-2", "nan-outside-roi", "slicer-segment-by-name"):
            found = model.transform([spadec.Scan(*(sitk.ReadImage(str(it)) for it in paths), label=label)])
            assert_allclose(found, expected, rtol=1e-4, atol=1e-4, err_msg=name)
            compared += 1
    assert compared > 40
