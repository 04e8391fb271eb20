//! The elements of a header, and their values.

use crate::error::{Fault, Result, fault};
use dicom_core::dictionary::DataDictionary;
use dicom_core::{Tag, VR};
use dicom_dictionary_std::{StandardDataDictionary, tags};
use dicom_encoding::text::{SpecificCharacterSet, TextCodec};

pub enum Value {
    /// Binary numbers are little-endian.
    Bytes(VR, Vec<u8>),
    Items(Vec<Dataset>),
}

/// In the order of the tags.
#[derive(Default)]
pub struct Dataset(pub(super) Vec<(Tag, Value)>);

/// A tag as the standard calls it, for messages.
pub fn named(tag: Tag) -> String {
    match StandardDataDictionary.by_tag(tag) {
        Some(entry) if tag.0.is_multiple_of(2) => format!("{} {tag}", entry.alias),
        _ => tag.to_string(),
    }
}

pub fn missing(tag: Tag) -> Fault {
    fault!("its header has no {}", named(tag))
}

fn unreadable(tag: Tag) -> Fault {
    fault!("its header has an unreadable {}", named(tag))
}

fn trimmed(bytes: &[u8]) -> &[u8] {
    let end = bytes.iter().rposition(|&byte| byte != 0 && byte != b' ');
    bytes[..end.map_or(0, |last| last + 1)].trim_ascii()
}

impl Dataset {
    fn get(&self, tag: Tag) -> Option<&Value> {
        let place = self.0.binary_search_by_key(&tag, |(tag, _)| *tag).ok()?;
        Some(&self.0[place].1)
    }

    /// Whether the element is there and holds something.
    pub fn has(&self, tag: Tag) -> bool {
        !self.bytes(tag).is_empty() || !self.items(tag).is_empty()
    }

    pub fn bytes(&self, tag: Tag) -> &[u8] {
        match self.get(tag) {
            Some(Value::Bytes(_, bytes)) => bytes,
            _ => &[],
        }
    }

    pub fn items(&self, tag: Tag) -> &[Self] {
        match self.get(tag) {
            Some(Value::Items(items)) => items,
            _ => &[],
        }
    }

    /// The items at the end of a path of sequences.
    pub fn items_below(&self, path: &[Tag]) -> Vec<&Self> {
        path.iter().fold(vec![self], |parents, &tag| {
            let children = parents.into_iter().flat_map(|parent| parent.items(tag));
            children.collect()
        })
    }

    /// A code, a UID or a time, which are all ASCII. Empty if there is none.
    pub fn code(&self, tag: Tag) -> &str {
        str::from_utf8(trimmed(self.bytes(tag))).unwrap_or_default()
    }

    /// Whether `code` is among the values of an element.
    pub fn lists(&self, tag: Tag, code: &str) -> bool {
        self.code(tag).split('\\').any(|one| one.trim() == code)
    }

    /// Free text, in the character set that `top`, the whole header, states.
    pub fn text(&self, tag: Tag, top: &Self) -> String {
        const ESCAPE: u8 = 0x1b;
        let bytes = trimmed(self.bytes(tag));
        let stated = top.code(tags::SPECIFIC_CHARACTER_SET).split('\\');
        let mut stated = stated.filter_map(|code| SpecificCharacterSet::from_code(code.trim()));
        let latin = SpecificCharacterSet::ISO_IR_100;
        let set = stated.rfind(|set| *set != SpecificCharacterSet::ISO_IR_6);
        let set = set.unwrap_or(latin.clone());
        // Many writers put UTF-8 where they state Latin-1 or nothing.
        if let (true, false, Ok(text)) =
            (set == latin, bytes.contains(&ESCAPE), str::from_utf8(bytes))
        {
            return text.into();
        }
        // Only the Japanese decoder knows ISO 2022's escapes. The other sets are told by the high bit.
        let is_japanese = set.name().ends_with(" 87");
        let mut in_escape = false;
        let plain = bytes.iter().copied().filter(|&byte| {
            let skipped = !is_japanese && (in_escape || byte == ESCAPE);
            in_escape = skipped && byte < b'0';
            !skipped
        });
        set.decode(&plain.collect::<Vec<u8>>()).unwrap_or_default()
    }

    /// Every number of an element, or the first `most`. All are finite.
    pub fn number_list(&self, tag: Tag, most: usize) -> Result<Vec<f64>> {
        fn binary<const N: usize>(bytes: &[u8], most: usize, read: fn([u8; N]) -> f64) -> Vec<f64> {
            let values = bytes.as_chunks().0.iter().take(most);
            values.map(|&value| read(value)).collect()
        }
        let Some(Value::Bytes(vr, bytes)) = self.get(tag) else {
            return Ok(Vec::new());
        };
        let numbers = match vr {
            VR::US => binary(bytes, most, |it| u16::from_le_bytes(it).into()),
            VR::SS => binary(bytes, most, |it| i16::from_le_bytes(it).into()),
            VR::UL => binary(bytes, most, |it| u32::from_le_bytes(it).into()),
            VR::SL => binary(bytes, most, |it| i32::from_le_bytes(it).into()),
            VR::FL => binary(bytes, most, |it| f32::from_le_bytes(it).into()),
            VR::FD => binary(bytes, most, f64::from_le_bytes),
            _ => {
                let text = str::from_utf8(trimmed(bytes)).map_err(|_| unreadable(tag))?;
                // Some writers follow their locale, and use a decimal comma.
                let number = |word: &str| {
                    let word = word.trim();
                    let parsed = word.parse().or_else(|_| word.replace(',', ".").parse());
                    parsed.unwrap_or(f64::NAN)
                };
                text.split_terminator('\\').take(most).map(number).collect()
            }
        };
        match numbers.iter().all(|number| number.is_finite()) {
            true => Ok(numbers),
            false => Err(unreadable(tag)),
        }
    }

    /// `None` if the element is absent or empty. One that is there must be readable.
    pub fn numbers<const N: usize>(&self, tag: Tag) -> Result<Option<[f64; N]>> {
        let numbers = self.number_list(tag, N)?;
        if numbers.is_empty() {
            return Ok(None);
        }
        numbers.try_into().map(Some).map_err(|_| unreadable(tag))
    }

    pub fn number(&self, tag: Tag) -> Result<Option<f64>> {
        Ok(self.numbers(tag)?.map(|[number]| number))
    }

    pub fn count(&self, tag: Tag) -> Result<Option<usize>> {
        match self.number(tag)? {
            Some(number) if number < 0.0 || number.fract() != 0.0 => Err(unreadable(tag)),
            number => Ok(number.map(|number| number as usize)),
        }
    }

    pub fn frame(&self, index: usize) -> FrameHeader<'_> {
        let own = self.items(tags::PER_FRAME_FUNCTIONAL_GROUPS_SEQUENCE);
        let shared = self.items(tags::SHARED_FUNCTIONAL_GROUPS_SEQUENCE);
        FrameHeader {
            groups: [own.get(index), shared.first()],
            top: self,
        }
    }
}

/// What a header says of one frame.
#[derive(Clone, Copy)]
pub struct FrameHeader<'a> {
    groups: [Option<&'a Dataset>; 2],
    pub top: &'a Dataset,
}

impl<'a> FrameHeader<'a> {
    /// Where to read `tag`: in the frame's own groups, in the shared ones, or else at the top.
    pub fn holder(&self, tag: Tag) -> &'a Dataset {
        /// More than the standard defines. It bounds the search, which is made for each frame.
        const MOST_GROUPS: usize = 64;
        let places = self.groups.into_iter().flatten().flat_map(|groups| {
            let elements = groups.0.iter().take(MOST_GROUPS);
            let items = elements.filter_map(|(_, value)| match value {
                Value::Items(items) => items.first(),
                Value::Bytes(..) => None,
            });
            items.chain([groups])
        });
        { places }.find(|place| place.has(tag)).unwrap_or(self.top)
    }

    pub fn code(&self, tag: Tag) -> &'a str {
        self.holder(tag).code(tag)
    }

    pub fn items(&self, tag: Tag) -> &'a [Dataset] {
        self.holder(tag).items(tag)
    }

    pub fn number(&self, tag: Tag) -> Result<Option<f64>> {
        self.holder(tag).number(tag)
    }

    pub fn numbers<const N: usize>(&self, tag: Tag) -> Result<Option<[f64; N]>> {
        self.holder(tag).numbers(tag)
    }
}
