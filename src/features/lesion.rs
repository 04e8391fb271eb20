//! A patient's [`Features`] in the lesion frame.

use super::{Diagnostics, Features, LesionPlace, caution};
use crate::compute::random::mix;
use crate::error::Error;
use crate::lesion::{Saved, Subject};
use crate::model::ModelView;
use crate::samples::{NEEDS_IMAGES, Ready};

#[inline(never)] // Each frame then takes only its own stack.
pub(super) fn extract<'w>(
    model: &ModelView<'_>,
    saved: &Saved<'_>,
    patient: Ready<'_>,
    workspace: &'w mut [f64],
) -> Result<Features<&'w [f64]>, Error> {
    let subject = match &patient {
        Ready::Roi(roi) => Subject::Roi(roi),
        Ready::Moments(moments) => Subject::Moments(moments),
        Ready::Points(_) | Ready::Samples(_) => return Err(NEEDS_IMAGES.into()),
    };
    let found = saved.describe(subject, workspace)?;
    let (head, origin) = (found.head, found.origin);
    let unfamiliar_scale = model.is_unfamiliar(head.magnitude());
    let [a, b, c, d] = caution::of_vitals(&origin, &model.habits.norms, unfamiliar_scale);
    let [padding, window] = caution::of_window(&head, &origin);
    Ok(Features {
        mean: head.mean,
        count: model.components(),
        numbers: found.numbers,
        scale_profile: None,
        lesion: Some((
            found.features,
            LesionPlace {
                centre: head.centre,
                radius: head.radius,
            },
        )),
        diagnostics: Diagnostics {
            sites: origin.voxels,
            voxels: origin.voxels,
            left_out: origin.left_out,
            outside_share: 0.0,
            cut_share: head.cut_share,
            blank_surroundings: head.blank,
            standard_deviation: head.unit,
            residual: head.unit * libm::sqrt(found.misfit),
            r_squared: 1.0 - found.misfit,
            unfamiliar_scale,
            data_hash: mix(origin.hash),
            model_hash: model.hash(),
            voxel_mean: head.mean,
            lost_share: 0.0,
            parts: origin.parts,
            cautions: [a, b, c, d, padding, window],
        },
    })
}
