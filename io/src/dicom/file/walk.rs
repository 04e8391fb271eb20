//! Walks the elements of a header. dicom-rs decodes each element's tag, type and length. Its own
//! walker is not used, since it allocates whatever length a file declares and nests without limit.

use super::dataset::{Dataset, Value, named};
use super::{Extent, PixelSpan, Source};
use crate::dicom::limits::{ELEMENTS, HEADER_BYTES, NESTING};
use crate::error::{Result, bail, fault};
use crate::sample::swap_byte_order;
use dicom_core::dictionary::DataDictionary;
use dicom_core::{DataElementHeader, Tag, VR};
use dicom_dictionary_std::{StandardDataDictionary, tags};
use dicom_encoding::Decode;
use dicom_encoding::decode::explicit_be::ExplicitVRBigEndianDecoder;
use dicom_encoding::decode::explicit_le::ExplicitVRLittleEndianDecoder;
use dicom_encoding::decode::implicit_le::ImplicitVRLittleEndianDecoder;
use std::io::Read;

const ITEM: Tag = Tag(0xfffe, 0xe000);
const ITEM_END: Tag = Tag(0xfffe, 0xe00d);
const SEQUENCE_END: Tag = Tag(0xfffe, 0xe0dd);

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Implicit,
    Explicit,
    BigEndian,
    /// Little-endian, and explicit if the first element is. Files misstate this.
    Undecided,
}

pub struct Walker {
    pub source: Source,
    extent: Extent,
    elements: usize,
}

impl Walker {
    pub fn new(source: Source, extent: Extent) -> Self {
        Self {
            source,
            extent,
            elements: 0,
        }
    }

    /// Reads group 2, whose length is often absent or wrong. Tells the two bytes that follow it.
    pub fn meta_group(&mut self, into: &mut Dataset) -> Result<[u8; 2]> {
        loop {
            let start = self.source.position();
            let group = self.source.array()?;
            self.source.go_to(start)?;
            if group != [2, 0] {
                return Ok(group);
            }
            let mut encoding = Encoding::Undecided;
            let header = self.header(&mut encoding)?;
            self.element(header, encoding, 0, Some(into))?;
        }
    }

    /// Reads up to the pixels, and tells where they are.
    pub fn top(&mut self, mut encoding: Encoding, into: &mut Dataset) -> Result<Option<PixelSpan>> {
        while !self.source.is_at_end()? {
            let header = self.header(&mut encoding)?;
            if self.extent == Extent::Identity && header.tag > tags::COLUMNS {
                break;
            }
            if header.tag.0 == tags::PIXEL_DATA.0 && header.tag >= tags::FLOAT_PIXEL_DATA {
                let length = header.len.get().map(u64::from);
                self.source.require(length.unwrap_or(0))?;
                return Ok(Some(PixelSpan {
                    start: self.source.position(),
                    length,
                    is_float: header.tag != tags::PIXEL_DATA,
                    big_endian: encoding == Encoding::BigEndian,
                    in_words: header.vr == VR::OW,
                }));
            }
            self.element(header, encoding, 0, Some(into))?;
        }
        Ok(None)
    }

    fn header(&mut self, encoding: &mut Encoding) -> Result<DataElementHeader> {
        self.elements += 1;
        if self.elements > ELEMENTS {
            bail!("its header is past the limit of {ELEMENTS} elements");
        }
        let start: [u8; 8] = self.source.array()?;
        let has_type = VR::from_binary([start[4], start[5]]).is_some();
        let is_delimiter = start.starts_with(&[0xfe, 0xff]);
        if *encoding == Encoding::Undecided {
            *encoding = [Encoding::Implicit, Encoding::Explicit][usize::from(has_type)];
        }
        let mut bytes = start.as_slice().chain(&mut self.source);
        let decoded = match encoding {
            Encoding::BigEndian => ExplicitVRBigEndianDecoder::default().decode_header(&mut bytes),
            // Some explicit files turn implicit within a sequence.
            _ if is_delimiter || (has_type && *encoding == Encoding::Explicit) => {
                ExplicitVRLittleEndianDecoder::default().decode_header(&mut bytes)
            }
            _ => ImplicitVRLittleEndianDecoder::new().decode_header(&mut bytes),
        };
        Ok(decoded.map_err(|_| fault!("the file ends early"))?.0)
    }

    /// Reads one element's value, and adds it to `into` if it may be needed.
    fn element(
        &mut self,
        header: DataElementHeader,
        mut encoding: Encoding,
        depth: usize,
        into: Option<&mut Dataset>,
    ) -> Result<()> {
        let (tag, mut vr) = (header.tag, header.vr);
        if tag.0 == ITEM.0 {
            // Some writers close a sequence that has a length too.
            return match header.len.get() {
                Some(0) if tag != ITEM => Ok(()),
                _ => bail!("the file is damaged (an item lies outside its sequence)"),
            };
        }
        let into = into.filter(|_| is_needed(tag));
        if vr == VR::UN {
            // What an archive did not know, it passes on in the implicit encoding.
            encoding = Encoding::Undecided;
            let entry = into.as_ref().and(StandardDataDictionary.by_tag(tag));
            vr = entry.map_or(VR::UN, |entry| entry.vr.relaxed());
        }
        let end = header.len.get().map(|it| self.end(tag, it)).transpose()?;
        let start = self.source.position();
        let value = match end {
            Some(end) if into.is_none() => return self.source.go_to(end),
            Some(end) if vr != VR::SQ => {
                if end - start > self.longest_kept(tag) {
                    return self.source.go_to(end);
                }
                let mut bytes = Vec::new();
                self.source.append(start, end - start, &mut bytes)?;
                if encoding == Encoding::BigEndian {
                    swap_byte_order(&mut bytes, number_size(vr));
                }
                Value::Bytes(vr, bytes)
            }
            _ => {
                // An icon's compressed pixels come as items too.
                let keep = into.is_some() && vr == VR::SQ;
                Value::Items(self.items(end, encoding, depth + 1, keep)?)
            }
        };
        if let Some(Dataset(elements)) = into {
            elements.try_reserve(1)?;
            elements.push((tag, value));
        }
        Ok(())
    }

    fn end(&self, tag: Tag, length: u32) -> Result<u64> {
        self.source.require(length.into())?;
        let end = self.source.position() + u64::from(length);
        if end > HEADER_BYTES {
            let (tag, limit) = (named(tag), HEADER_BYTES >> 20);
            bail!("its header is longer than the limit of {limit} MiB, at {tag}");
        }
        Ok(end)
    }

    fn longest_kept(&self, tag: Tag) -> u64 {
        match tag {
            tags::CONTOUR_DATA if self.extent == Extent::Whole => u64::MAX,
            tags::CONTOUR_DATA => 0,
            tags::RED_PALETTE_COLOR_LOOKUP_TABLE_DATA
            | tags::GREEN_PALETTE_COLOR_LOOKUP_TABLE_DATA
            | tags::BLUE_PALETTE_COLOR_LOOKUP_TABLE_DATA => 1 << 17,
            _ => 1024,
        }
    }

    fn items(
        &mut self,
        end: Option<u64>,
        encoding: Encoding,
        depth: usize,
        keep: bool,
    ) -> Result<Vec<Dataset>> {
        if depth > NESTING {
            bail!("its sequences are nested past the limit of {NESTING} levels");
        }
        let mut items = Vec::new();
        while self.is_before(end)? {
            let header = self.header(&mut { encoding })?;
            match header.tag {
                SEQUENCE_END => break,
                ITEM_END => continue,
                ITEM => {}
                _ => bail!("the file is damaged (a sequence holds what is not an item)"),
            }
            let end = header.len.get().map(|it| self.end(ITEM, it)).transpose()?;
            if let (Some(end), false) = (end, keep) {
                self.source.go_to(end)?;
                continue;
            }
            let (mut item, mut encoding) = (Dataset::default(), encoding);
            while self.is_before(end)? {
                let header = self.header(&mut encoding)?;
                if header.tag == ITEM_END {
                    break;
                }
                self.element(header, encoding, depth, keep.then_some(&mut item))?;
            }
            if keep {
                item.finish();
                items.try_reserve(1)?;
                items.push(item);
            }
        }
        items.shrink_to_fit();
        Ok(items)
    }

    fn is_before(&self, end: Option<u64>) -> Result<bool> {
        let position = self.source.position();
        if end.is_some_and(|end| position > end) {
            bail!("the file is damaged (an element runs past the end of its sequence)");
        }
        Ok(end != Some(position))
    }
}

impl Dataset {
    pub(super) fn finish(&mut self) {
        self.0.sort_by_key(|(tag, _)| *tag);
        self.0.shrink_to_fit();
    }
}

/// Of the private elements, only GE's and Philips's for PET are.
fn is_needed(Tag(group, element): Tag) -> bool {
    let is_for_pet = matches!(group, 0x0009 | 0x7053) && element < 0x1010;
    group != 0 && (group.is_multiple_of(2) || is_for_pet)
}

fn number_size(vr: VR) -> usize {
    match vr {
        VR::US | VR::SS | VR::OW => 2,
        VR::UL | VR::SL | VR::FL => 4,
        VR::FD => 8,
        _ => 1,
    }
}
