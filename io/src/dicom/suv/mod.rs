//! From PET's units to SUVbw. docs/dicom.md has the formulas.

mod acquisition;
mod decay;
mod moment;

pub use acquisition::Acquisition;

use super::file::named;
use crate::PetConversion;
use crate::error::{Fault, Result, bail, fault, quoted, short};
use acquisition::{PHILIPS_TO_BQML, PHILIPS_TO_SUV};
use dicom_core::Tag;
use dicom_dictionary_std::tags;
use moment::Moment;

/// Multiplies each slice's slope and intercept by its factor. Tells the middle slice's figures.
pub fn convert(
    slices: &[&Acquisition],
    scales: &mut [[f64; 2]],
    keeps_stored_values: bool,
    warnings: &mut Vec<String>,
) -> Result<PetConversion> {
    let middle = slices.len() / 2;
    let mut reported = PetConversion::default();
    if !keeps_stored_values {
        let starts = slices.iter().filter_map(|slice| slice.start);
        let mut conversion = Conversion {
            earliest: starts.reduce(|a, b| if b.roughly_since(a) < 0.0 { b } else { a }),
            figures: PetConversion::default(),
            warnings,
        };
        for (place, (slice, scale)) in slices.iter().zip(scales).enumerate() {
            let factor = conversion.factor(slice).map_err(|Fault(cause)| {
                fault!(
                    "{cause}; mend the header, or set `stored_values` to keep the files' own units"
                )
            })?;
            *scale = scale.map(|part| part * factor);
            let figures = std::mem::take(&mut conversion.figures);
            if place == middle {
                reported = PetConversion {
                    factor: Some(factor),
                    ..figures
                };
            }
        }
    }
    reported.units = Some(slices[middle].units.clone()).filter(|units| !units.is_empty());
    Ok(reported)
}

struct Conversion<'a> {
    /// The start of the first acquisition in the series.
    earliest: Option<Moment>,
    /// Those that the slice at hand has used.
    figures: PetConversion,
    warnings: &'a mut Vec<String>,
}

fn lacks(tag: Tag) -> Fault {
    fault!("SUV needs {}, which is missing or unreadable", named(tag))
}

fn positive(value: Option<f64>, tag: Tag) -> Result<f64> {
    match value.ok_or_else(|| lacks(tag))? {
        value if value > 0.0 => Ok(value),
        value => bail!("SUV needs {}, which is {}", named(tag), short(value)),
    }
}

impl Conversion<'_> {
    fn warn(&mut self, slip: String) {
        let warning =
            format!("{slip}; check the PET figures in the diagnostics against the scan's record");
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    fn factor(&mut self, slice: &Acquisition) -> Result<f64> {
        let factor = match (
            slice.units.as_str(),
            slice.philips_to_suv,
            slice.philips_to_bqml,
        ) {
            ("BQML", ..) => self.for_activity(slice)?,
            ("GML", ..) => self.for_other_suv(slice, &slice.suv_type)?,
            ("CM2ML", ..) => self.for_other_suv(slice, "BSA")?,
            ("CNTS", Some(to_suv), _) => to_suv,
            ("CNTS", None, Some(to_activity)) => to_activity * self.for_activity(slice)?,
            ("CNTS", None, None) => bail!(
                "its {} are counts (CNTS), and SUV needs Philips's scale factor {PHILIPS_TO_SUV} or \
                 {PHILIPS_TO_BQML}, which are missing or 0",
                named(tags::UNITS)
            ),
            ("", ..) => return Err(lacks(tags::UNITS)),
            (other, ..) => bail!("its {} are {other}, which have no SUV", named(tags::UNITS)),
        };
        if !(factor.is_normal() && factor > 0.0) {
            bail!(
                "its header gives the impossible SUV factor {}",
                short(factor)
            );
        }
        if slice.lacks_attenuation_correction {
            let warning = "it is not corrected for attenuation, so its SUVs mean little; use the corrected series";
            if !self.warnings.iter().any(|known| known == warning) {
                self.warnings.push(warning.into());
            }
        }
        Ok(factor)
    }

    /// In kg.
    fn weight(&mut self, slice: &Acquisition) -> Result<f64> {
        let mut weight = positive(slice.weight, tags::PATIENT_WEIGHT)?;
        if weight > 1000.0 {
            weight /= 1000.0;
            self.warn(format!(
                "its {} is above 1000, and is taken as grams",
                named(tags::PATIENT_WEIGHT)
            ));
        }
        self.figures.weight_kg = Some(weight);
        Ok(weight)
    }

    /// In cm.
    fn height(&mut self, slice: &Acquisition) -> Result<f64> {
        let height = positive(slice.height, tags::PATIENT_SIZE)?;
        if height > 3.0 {
            self.warn(format!(
                "its {} is above 3, and is taken as centimetres",
                named(tags::PATIENT_SIZE)
            ));
            return Ok(height);
        }
        Ok(100.0 * height)
    }

    fn for_activity(&mut self, slice: &Acquisition) -> Result<f64> {
        let weight = self.weight(slice)?;
        let mut dose = positive(slice.dose, tags::RADIONUCLIDE_TOTAL_DOSE)?;
        if dose < 1e4 {
            dose *= 1e6;
            if !slice.is_enhanced {
                self.warn(format!(
                    "its {} is below 10000, and is taken as MBq",
                    named(tags::RADIONUCLIDE_TOTAL_DOSE)
                ));
            }
        }
        let (time, share_left) = self.decay(slice)?;
        (self.figures.dose_bq, self.figures.decay_time_s) = (Some(dose), Some(time));
        Ok(1000.0 * weight / (dose * share_left))
    }

    fn for_other_suv(&mut self, slice: &Acquisition, suv_type: &str) -> Result<f64> {
        if matches!(suv_type, "" | "BW") {
            return Ok(1.0);
        }
        let (weight, height) = (self.weight(slice)?, self.height(slice)?);
        let squared = (weight / height).powi(2);
        let mass_index = 1e4 * weight / height.powi(2);
        let [male, female] = match suv_type {
            "BSA" => return Ok(1000.0 * weight / (71.84 * height.powf(0.725) * weight.powf(0.425))),
            "LBM" => [
                1.10 * weight - 120.0 * squared,
                1.07 * weight - 148.0 * squared,
            ],
            "LBMJAMES128" => [
                1.10 * weight - 128.0 * squared,
                1.07 * weight - 148.0 * squared,
            ],
            "LBMJANMA" => [6680.0 + 216.0 * mass_index, 8780.0 + 244.0 * mass_index]
                .map(|it| 9270.0 * weight / it),
            "IBW" => [
                48.0 + 1.06 * (height - 152.0),
                45.5 + 0.91 * (height - 152.0),
            ],
            other => bail!(
                "its {} is the unknown {}",
                named(tags::SUV_TYPE),
                quoted(other)
            ),
        };
        Ok(weight
            / match slice.sex.as_str() {
                "M" => male,
                "F" => female,
                _ => {
                    self.warn(format!(
                        "its {} is neither M nor F, so the mean of both body masses is taken",
                        named(tags::PATIENT_SEX)
                    ));
                    (male + female) / 2.0
                }
            })
    }
}
