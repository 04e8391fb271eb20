//! Which fragments of compressed pixels make up which frame.

use super::jpeg_2000::CODESTREAM;
use crate::dicom::file::Source;
use crate::dicom::limits::{FRAGMENTS, FRAME_BYTES};
use crate::error::{Result, bail};

struct Fragment {
    start: u64,
    length: u64,
    opens_a_picture: bool,
}

pub struct Fragments {
    fragments: Vec<Fragment>,
    /// The first fragment of each frame, and then the number of fragments.
    firsts: Vec<usize>,
}

impl Fragments {
    /// `source` stands at the first item, which is a table of offsets and may be empty.
    pub fn read(source: &mut Source, frames: usize) -> Result<Self> {
        let mut fragments = Vec::new();
        while !source.is_at_end()? {
            let length = match source.array::<8>()? {
                [0xfe, 0xff, 0xdd, 0xe0, ..] => break,
                [0xfe, 0xff, 0x00, 0xe0, length @ ..] => u32::from_le_bytes(length).into(),
                _ => bail!("the file is damaged (its compressed pixels are not in items)"),
            };
            if fragments.len() > FRAGMENTS {
                bail!("its pixels are past the limit of {FRAGMENTS} fragments");
            }
            let start = source.position();
            source.require(length)?;
            let head = if length >= 4 { source.array()? } else { [0; 4] };
            let opens_a_picture =
                matches!(head, [0xff, 0xd8, 0xff, _] | CODESTREAM | [0, 0, 0, 12]);
            fragments.push(Fragment {
                start,
                length,
                opens_a_picture,
            });
            source.go_to(start + length)?;
        }
        if fragments.len() <= frames {
            bail!("the file ends early, before the {frames} frames that its header promises");
        }
        let table = fragments.remove(0);
        let mut firsts: Vec<usize> = (0..fragments.len()).collect();
        if frames == 1 {
            firsts.truncate(1);
        } else if fragments.len() > frames && table.length == 4 * frames as u64 {
            let mut offsets = Vec::new();
            source.append(table.start, table.length, &mut offsets)?;
            let found = offsets.as_chunks().0.iter().filter_map(|&offset| {
                let start = fragments[0].start + u64::from(u32::from_le_bytes(offset));
                fragments.binary_search_by_key(&start, |it| it.start).ok()
            });
            firsts = found.collect();
        } else if fragments.len() > frames {
            firsts.retain(|&place| fragments[place].opens_a_picture);
        }
        if firsts.len() != frames || !firsts.is_sorted_by(|a, b| a < b) {
            bail!("the file is damaged (its fragments do not make up its {frames} frames)");
        }
        firsts.push(fragments.len());
        Ok(Self { fragments, firsts })
    }

    pub fn append(&self, frame: usize, source: &mut Source, bytes: &mut Vec<u8>) -> Result<()> {
        let fragments = &self.fragments[self.firsts[frame]..self.firsts[frame + 1]];
        let length: u64 = fragments.iter().map(|fragment| fragment.length).sum();
        if length > FRAME_BYTES {
            bail!(
                "a compressed frame is past the limit of {} MiB",
                FRAME_BYTES >> 20
            );
        }
        bytes.try_reserve_exact(length as usize)?;
        (fragments.iter()).try_for_each(|it| source.append(it.start, it.length, bytes))
    }
}
