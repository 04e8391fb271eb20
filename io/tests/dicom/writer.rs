//! A DICOM writer that shares no code with the reader.

use flate2::{Compression, write::DeflateEncoder};
use std::collections::BTreeMap;
use std::io::Write;

pub const IMPLICIT: &str = "1.2.840.10008.1.2";
pub const EXPLICIT: &str = "1.2.840.10008.1.2.1";
pub const DEFLATED: &str = "1.2.840.10008.1.2.1.99";
pub const BIG_ENDIAN: &str = "1.2.840.10008.1.2.2";
pub const PIXELS: u32 = 0x7fe0_0010;

#[derive(Clone)]
enum Value {
    Bytes(&'static str, Vec<u8>),
    Items(Vec<Set>),
    Fragments(Vec<Vec<u8>>),
}

#[derive(Clone, Default)]
pub struct Set(BTreeMap<u32, Value>);

pub fn set() -> Set {
    Set::default()
}

impl Set {
    pub fn bytes(mut self, tag: u32, vr: &'static str, bytes: impl Into<Vec<u8>>) -> Self {
        self.0.insert(tag, Value::Bytes(vr, bytes.into()));
        self
    }

    pub fn text(self, tag: u32, vr: &'static str, text: impl ToString) -> Self {
        self.bytes(tag, vr, text.to_string())
    }

    pub fn short(self, tag: u32, value: u16) -> Self {
        self.bytes(tag, "US", value.to_le_bytes())
    }

    pub fn decimals(self, tag: u32, values: &[f64]) -> Self {
        let values: Vec<String> = values.iter().map(f64::to_string).collect();
        self.text(tag, "DS", values.join("\\"))
    }

    pub fn items(mut self, tag: u32, items: impl IntoIterator<Item = Self>) -> Self {
        self.0
            .insert(tag, Value::Items(items.into_iter().collect()));
        self
    }

    pub fn words(self, values: impl IntoIterator<Item = i32>) -> Self {
        let bytes: Vec<u8> = values
            .into_iter()
            .flat_map(|it| (it as u16).to_le_bytes())
            .collect();
        self.bytes(PIXELS, "OW", bytes)
    }

    /// The first is the table of offsets.
    pub fn fragments(mut self, fragments: Vec<Vec<u8>>) -> Self {
        self.0.insert(PIXELS, Value::Fragments(fragments));
        self
    }

    pub fn without(mut self, tag: u32) -> Self {
        self.0.remove(&tag);
        self
    }

    /// With a preamble, and a meta group that lacks its length.
    pub fn file(&self, syntax: &str) -> Vec<u8> {
        let meta = set().text(0x0002_0010, "UI", syntax).bare(EXPLICIT);
        let mut body = self.bare(syntax);
        if syntax == DEFLATED {
            let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
            encoder.write_all(&body).unwrap();
            body = encoder.finish().unwrap();
        }
        [&[0; 128][..], b"DICM", &meta, &body].concat()
    }

    /// Sequences have a length in the implicit syntax, and delimiters in the others.
    pub fn bare(&self, syntax: &str) -> Vec<u8> {
        let ordered = |bytes: &[u8], size: usize| -> Vec<u8> {
            match syntax {
                BIG_ENDIAN => bytes
                    .chunks(size)
                    .flat_map(|it| it.iter().rev().copied())
                    .collect(),
                _ => bytes.into(),
            }
        };
        let element = |tag: u32, vr: &str, length: Option<usize>, value: &[u8]| {
            let long = ordered(&length.map_or(u32::MAX, |it| it as u32).to_le_bytes(), 4);
            let middle = match vr {
                _ if vr.is_empty() || syntax == IMPLICIT => long,
                "OB" | "OW" | "OF" | "SQ" | "UN" => [vr.as_bytes(), &[0, 0], &long].concat(),
                _ => [
                    vr.as_bytes(),
                    &ordered(&(value.len() as u16).to_le_bytes(), 2),
                ]
                .concat(),
            };
            [
                &ordered(&tag.rotate_left(16).to_le_bytes(), 2),
                &middle,
                value,
            ]
            .concat()
        };
        let closed = |tag, vr, value: Vec<u8>, end| match syntax {
            IMPLICIT => element(tag, vr, Some(value.len()), &value),
            _ => [
                element(tag, vr, None, &value),
                element(end, "", Some(0), &[]),
            ]
            .concat(),
        };
        let plain = |tag, vr, bytes: &[u8]| {
            let mut bytes = bytes.to_vec();
            let is_text = !matches!(vr, "" | "UI" | "OB" | "OW");
            bytes.resize(
                bytes.len().next_multiple_of(2),
                if is_text { b' ' } else { 0 },
            );
            let size = match vr {
                "US" | "SS" | "OW" => 2,
                "FD" => 8,
                _ => 1,
            };
            element(tag, vr, Some(bytes.len()), &ordered(&bytes, size))
        };
        let encoded = self.0.iter().flat_map(|(&tag, value)| match value {
            Value::Bytes(vr, bytes) => plain(tag, *vr, bytes),
            Value::Items(items) => {
                let item = |it: &Self| closed(0xfffe_e000, "", it.bare(syntax), 0xfffe_e00d);
                closed(
                    tag,
                    "SQ",
                    items.iter().flat_map(item).collect(),
                    0xfffe_e0dd,
                )
            }
            Value::Fragments(parts) => {
                let parts = parts.iter().flat_map(|part| plain(0xfffe_e000, "", part));
                closed(tag, "OB", parts.collect(), 0xfffe_e0dd)
            }
        });
        encoded.collect()
    }
}
