//! What the header says of one frame of an image.

use crate::dicom::file::{Dataset, FrameHeader, named};
use crate::dicom::pixels::{COLOURED, Colour, Layout, Number};
use crate::dicom::plane::Plane;
use crate::dicom::suv::Acquisition;
use crate::error::{Result, bail};
use dicom_dictionary_std::tags;

pub struct Slice {
    pub file: usize,
    pub frame: usize,
    pub plane: Option<Plane>,
    /// Slope and intercept.
    pub scale: [f64; 2],
    pub lacks_slope: bool,
    /// The least and the greatest stored value that means no data.
    pub missing: Option<[i32; 2]>,
    pub pet: Option<Acquisition>,
}

impl Slice {
    pub fn of(data: &Dataset, layout: &Layout, file: usize, frame: usize) -> Result<Self> {
        let header = data.frame(frame);
        let slope = header.number(tags::RESCALE_SLOPE)?;
        let intercept = header.number(tags::RESCALE_INTERCEPT)?;

        let is_pet = data.code(tags::MODALITY) == "PT";
        let pet = is_pet.then(|| Acquisition::of(header));
        let mapping = pet.as_ref().and_then(|pet| pet.mapping);
        if slope.is_none()
            && header
                .holder(tags::MODALITY_LUT_SEQUENCE)
                .has(tags::MODALITY_LUT_SEQUENCE)
        {
            bail!(
                "its values need a {}, which is not read",
                named(tags::MODALITY_LUT_SEQUENCE)
            );
        }
        Ok(Self {
            file,
            frame,
            plane: Plane::of(header)?,
            scale: mapping.unwrap_or([slope.unwrap_or(1.0), intercept.unwrap_or(0.0)]),
            lacks_slope: slope.is_none() && mapping.is_none() && layout.number != Number::Float,
            missing: missing_values(header, layout)?,
            pet,
        })
    }
}

fn missing_values(header: FrameHeader, layout: &Layout) -> Result<Option<[i32; 2]>> {
    if layout.colour != Colour::Grey {
        return Ok(Some([COLOURED; 2]));
    }
    // The element's own sign is often wrong, and unknown in an implicit file.
    let stored = |value: f64| match layout.number {
        Number::Signed => i32::from(value as i32 as i16),
        _ => i32::from(value as i32 as u16),
    };
    let value = header.number(tags::PIXEL_PADDING_VALUE)?.map(stored);
    let limit = header.number(tags::PIXEL_PADDING_RANGE_LIMIT)?.map(stored);
    Ok(value
        .filter(|_| layout.number != Number::Float)
        .map(|value| {
            let limit = limit.unwrap_or(value);
            [value.min(limit), value.max(limit)]
        }))
}
