//! Reads a label such as `2+4` or `Tumour+Node`.

use crate::error::{Result, bail, quoted};

const MOST_PARTS: usize = 256;

/// The labels that plus signs join. A stretch that `is_name` accepts stays whole, plus signs and
/// all, and the longest such stretch is taken.
pub fn split_union(label: &str, is_name: impl Fn(&str) -> bool) -> Result<Vec<&str>> {
    let pluses = label.match_indices('+').map(|(at, _)| at);
    let ends: Vec<usize> = pluses.chain([label.len()]).take(MOST_PARTS + 1).collect();
    if ends.len() > MOST_PARTS {
        bail!("the label joins more than the limit of {MOST_PARTS} labels");
    }
    let (mut parts, mut start, mut next) = (Vec::new(), 0, 0);
    while next < ends.len() {
        let up_to = |end: usize| label[start..ends[end]].trim();
        let named = (next..ends.len()).rfind(|&end| is_name(up_to(end)));
        let end = named.unwrap_or(next);
        let part = up_to(end);
        if part.is_empty() {
            let label = quoted(label);
            bail!(
                "the label {label} names nothing in the mask, and has a plus sign that joins nothing"
            );
        }
        if !parts.contains(&part) {
            parts.push(part);
        }
        (start, next) = (ends[end] + 1, end + 1);
    }
    Ok(parts)
}
