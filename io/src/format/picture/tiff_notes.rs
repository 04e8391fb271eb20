//! What ImageJ, OME and tifffile leave in a TIFF's description, for want of a tag.

use crate::error::quoted;
use crate::format::fields::millimetres;

pub struct Notes(pub String);

impl Notes {
    /// The value of one of ImageJ's `key=value` lines.
    fn imagej(&self, key: &str) -> Option<&str> {
        let mut lines = self.0.strip_prefix("ImageJ=")?.lines();
        lines.find_map(|line| Some(line.strip_prefix(key)?.strip_prefix('=')?.trim()))
    }

    /// An attribute of the first `Pixels` element of OME-XML.
    fn ome(&self, key: &str) -> Option<&str> {
        let mut elements = self.0.split('<').filter_map(|element| {
            let (name, attributes) = element.split_once(char::is_whitespace)?;
            Some((name.rsplit(':').next()?, attributes))
        });
        elements.find(|&(name, _)| name == "OME")?;
        let (_, mut rest) = elements.find(|&(name, _)| name == "Pixels")?;
        loop {
            let (name, after) = rest.split_once('=')?;
            let mut after = after.trim_start().chars();
            let quote = after.next()?;
            let value;
            (value, rest) = after.as_str().split_once(quote)?;
            if name.trim() == key {
                return Some(value);
            }
        }
    }

    /// The planes of a stack that is described in its first page alone, where a plane has `samples`.
    pub fn planes(&self, samples: u64) -> u64 {
        let count = |key| self.imagej(key).and_then(|text| text.parse().ok());
        let by_axis = ["channels", "slices", "frames"].map(|key| count(key).unwrap_or(1));
        let by_axis = by_axis.into_iter().fold(1, u64::saturating_mul);
        (count("images").or_else(|| self.truncated_size()?.checked_div(samples))).unwrap_or(by_axis)
    }

    /// The samples of tifffile's `{"shape": [5, 37, 45], "truncated": true}`.
    fn truncated_size(&self) -> Option<u64> {
        let after = |key: &str| {
            let (_, rest) = self.0.strip_prefix('{')?.split_once(key)?;
            Some(rest.trim_start().strip_prefix(':')?.trim_start())
        };
        after("\"truncated\"")?.strip_prefix("true")?;
        let (lengths, _) = after("\"shape\"")?.strip_prefix('[')?.split_once(']')?;
        (lengths.split(',')).try_fold(1, |size: u64, length| {
            Some(size.saturating_mul(length.trim().parse().ok()?))
        })
    }

    /// The slope and intercept of ImageJ's calibration, which is also how it saves signed pixels.
    pub fn scaling(&self, warnings: &mut Vec<String>) -> Option<[f64; 2]> {
        const STRAIGHT_LINE: &str = "0";
        let number = |key| self.imagej(key)?.parse().ok();
        if let (STRAIGHT_LINE, Some(slope), Some(intercept)) =
            (self.imagej("cf")?, number("c1"), number("c0"))
        {
            return Some([slope, intercept]);
        }
        warnings.push(
            "its ImageJ calibration is not a straight line, and its stored values are used; \
             for calibrated values, convert it to 32 bits in ImageJ"
                .into(),
        );
        None
    }

    /// The millimetres in ImageJ's units of resolution, across and down.
    pub fn imagej_units(&self, warnings: &mut Vec<String>) -> Option<[f64; 2]> {
        let across = self.imagej("unit")?;
        let down = self.imagej("yunit").unwrap_or(across);
        Some([unit(across, warnings)?, unit(down, warnings)?])
    }

    /// In millimetres. A size that is given for one axis holds for both.
    pub fn ome_pixel_size(&self, warnings: &mut Vec<String>) -> Option<[f64; 2]> {
        let [x, y] = ["PhysicalSizeX", "PhysicalSizeY"].map(|key| {
            let size: f64 = self.ome(key)?.trim().parse().ok()?;
            let name = self.ome(&format!("{key}Unit")).unwrap_or("µm");
            Some(size * unit(name, warnings)?).filter(|&size| size > 0.0)
        });
        warnings.dedup();
        Some([x.or(y)?, y.or(x)?])
    }
}

fn unit(name: &str, warnings: &mut Vec<String>) -> Option<f64> {
    let micro = ["&#181;", "&#xb5;", "&#x00b5;", "&#956;", "&#x3bc;"];
    let plain = (micro.iter()).fold(name.to_lowercase(), |name, code| name.replace(code, "µ"));
    let length = millimetres(&plain);
    if length.is_none() {
        warnings.push(format!(
            "its pixel size is in the unknown unit {}, and is ignored; \
             save it with a size in micrometres or millimetres",
            quoted(name)
        ));
    }
    length
}
