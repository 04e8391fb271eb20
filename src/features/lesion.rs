//! A patient's [`Features`] in the lesion frame.

use super::{Diagnostics, Features, LesionPlace};
use crate::compute::random::mix;
use crate::error::Error;
use crate::lesion::{Saved, Subject};
use crate::model::ModelView;
use crate::samples::{NEEDS_IMAGES, Patient};

pub(super) fn extract<'w>(
    model: &ModelView<'_>,
    saved: &Saved<'_>,
    patient: Patient<'_>,
    workspace: &'w mut [f64],
) -> Result<Features<&'w [f64]>, Error> {
    let subject = match patient {
        Patient::Scan(scan) => Subject::Scan(scan),
        Patient::Moments(moments) => Subject::Moments(moments),
        Patient::Points(_) | Patient::Samples(_) => return Err(NEEDS_IMAGES.into()),
    };
    let found = saved.describe(subject, workspace)?;
    let (head, origin) = (found.head, found.origin);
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
            unfamiliar_scale: model.is_unfamiliar(head.magnitude()),
            data_hash: mix(origin.hash),
            model_hash: model.hash(),
        },
    })
}
