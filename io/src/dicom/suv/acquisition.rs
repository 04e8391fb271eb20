//! What a PET header says of one slice. Whatever is unreadable counts as absent, and is an error
//! only if the conversion needs it.

use super::moment::Moment;
use crate::dicom::file::{Dataset, FrameHeader};
use dicom_core::Tag;
use dicom_dictionary_std::tags;

pub const GE_SCAN_TIME: Tag = Tag(0x0009, 0x100d);
pub const PHILIPS_TO_SUV: Tag = Tag(0x7053, 0x1000);
pub const PHILIPS_TO_BQML: Tag = Tag(0x7053, 0x1009);

pub struct Acquisition {
    pub units: String,
    pub suv_type: String,
    /// In an enhanced file, the slope and intercept that lead from stored values to `units`.
    pub mapping: Option<[f64; 2]>,
    pub lacks_attenuation_correction: bool,
    pub philips_to_suv: Option<f64>,
    pub philips_to_bqml: Option<f64>,

    pub weight: Option<f64>,
    pub height: Option<f64>,
    pub sex: String,

    pub dose: Option<f64>,
    /// Enhanced PET states its dose in MBq.
    pub is_enhanced: bool,
    pub half_life: Option<f64>,
    pub injection: Option<Moment>,
    pub injection_clock: Option<Moment>,

    pub decay_correction: String,
    pub corrected_to: Option<Moment>,
    pub series_start: Option<Moment>,
    pub is_ge: bool,
    pub ge_scan_start: Option<Moment>,
    pub start: Option<Moment>,
    /// In seconds, as is the next.
    pub duration: Option<f64>,
    pub frame_reference: Option<f64>,
}

fn number(data: &Dataset, tag: Tag) -> Option<f64> {
    data.number(tag).unwrap_or(None)
}

/// Upper case, short, and safe to show.
fn word(code: &str) -> String {
    let letters = code.chars().filter(char::is_ascii_alphanumeric).take(16);
    letters.map(|letter| letter.to_ascii_uppercase()).collect()
}

impl Acquisition {
    pub fn of(frame: FrameHeader) -> Self {
        let value = |tag| number(frame.holder(tag), tag);
        let zone = frame.code(tags::TIMEZONE_OFFSET_FROM_UTC);
        let joined = |tag| Moment::of_joined(frame.code(tag), zone);
        let split = |date, time| Moment::of(frame.code(date), frame.code(time));
        // Anonymisers often remove the creator and leave the element.
        let is_by = |tag: Tag, vendor| {
            let creator = word(frame.code(Tag(tag.0, 0x10)));
            creator.is_empty() || creator.starts_with(vendor)
        };
        let philips = |tag| value(tag).filter(|&factor| factor > 0.0 && is_by(tag, "PHILIPS"));
        let none = Dataset::default();
        let drug = frame
            .items(tags::RADIOPHARMACEUTICAL_INFORMATION_SEQUENCE)
            .first();
        let drug = drug.unwrap_or(&none);
        let corrections = frame.holder(tags::CORRECTED_IMAGE);
        let injected = drug.code(tags::RADIOPHARMACEUTICAL_START_DATE_TIME);
        let injection_clock = Moment::of("", drug.code(tags::RADIOPHARMACEUTICAL_START_TIME));
        let (units, suv_type, mapping) = units(frame);
        let duration =
            value(tags::ACTUAL_FRAME_DURATION).or(value(tags::FRAME_ACQUISITION_DURATION));
        Self {
            units,
            suv_type,
            mapping,
            lacks_attenuation_correction: frame.code(tags::ATTENUATION_CORRECTED) == "NO"
                || (corrections.has(tags::CORRECTED_IMAGE)
                    && !corrections.lists(tags::CORRECTED_IMAGE, "ATTN")),
            philips_to_suv: philips(PHILIPS_TO_SUV),
            philips_to_bqml: philips(PHILIPS_TO_BQML),
            weight: value(tags::PATIENT_WEIGHT),
            height: value(tags::PATIENT_SIZE),
            sex: word(frame.code(tags::PATIENT_SEX)),
            dose: number(drug, tags::RADIONUCLIDE_TOTAL_DOSE),
            is_enhanced: frame.top.has(tags::DECAY_CORRECTED),
            half_life: number(drug, tags::RADIONUCLIDE_HALF_LIFE),
            injection: Moment::of_joined(injected, zone)
                .or_else(|| Moment::of(injected, drug.code(tags::RADIOPHARMACEUTICAL_START_TIME)))
                .filter(|_| !injected.is_empty()),
            injection_clock,
            decay_correction: match (
                frame.code(tags::DECAY_CORRECTION),
                frame.code(tags::DECAY_CORRECTED),
            ) {
                ("", "YES") => "START".into(),
                ("", "NO") => "NONE".into(),
                (stated, _) => word(stated),
            },
            corrected_to: joined(tags::DECAY_CORRECTION_DATE_TIME),
            series_start: split(tags::SERIES_DATE, tags::SERIES_TIME),
            is_ge: word(frame.code(tags::MANUFACTURER)).starts_with("GE"),
            ge_scan_start: joined(GE_SCAN_TIME).filter(|_| is_by(GE_SCAN_TIME, "GEMSPETD")),
            start: joined(tags::FRAME_ACQUISITION_DATE_TIME)
                .or(split(tags::ACQUISITION_DATE, tags::ACQUISITION_TIME))
                .or(joined(tags::ACQUISITION_DATE_TIME)),
            duration: duration.map(|milliseconds| milliseconds / 1000.0),
            frame_reference: value(tags::FRAME_REFERENCE_TIME)
                .map(|milliseconds| milliseconds / 1000.0),
        }
    }
}

/// Enhanced PET has no Units. It states them, as UCUM codes, with a mapping of its stored values.
fn units(frame: FrameHeader) -> (String, String, Option<[f64; 2]>) {
    let (stated, suv_type) = (
        word(frame.code(tags::UNITS)),
        word(frame.code(tags::SUV_TYPE)),
    );
    if !stated.is_empty() {
        return (stated, suv_type, None);
    }
    let mappings = frame
        .items(tags::REAL_WORLD_VALUE_MAPPING_SEQUENCE)
        .iter()
        .take(16);
    let mapped = mappings.filter_map(|mapping| {
        let code = mapping
            .items(tags::MEASUREMENT_UNITS_CODE_SEQUENCE)
            .first()?;
        let (units, suv_type) = match word(code.code(tags::CODE_VALUE)).as_str() {
            "BQML" => ("BQML", ""),
            "GMLSUVBW" | "SUVBWGML" => ("GML", "BW"),
            "GMLSUVLBM" | "SUVLBMGML" => ("GML", "LBM"),
            "GMLSUVIBW" | "SUVIBWGML" => ("GML", "IBW"),
            "CM2MLSUVBSA" | "SUVBSACM2ML" => ("CM2ML", "BSA"),
            _ => return None,
        };
        let slope = number(mapping, tags::REAL_WORLD_VALUE_SLOPE)?;
        let intercept = number(mapping, tags::REAL_WORLD_VALUE_INTERCEPT).unwrap_or(0.0);
        Some((units.into(), suv_type.into(), Some([slope, intercept])))
    });
    { mapped }.next().unwrap_or_else(|| {
        let rescaled = Some(word(frame.code(tags::RESCALE_TYPE))).filter(|it| it != "US");
        (rescaled.unwrap_or_default(), suv_type, None)
    })
}
