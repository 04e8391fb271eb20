//! What all saved models share: a version, tagged sections and a checksum. docs/model-format.md
//! lays them out.

use crate::compute::matrix::reserve;
use crate::error::{Cause, Result, require};
use alloc::vec::Vec;
use twox_hash::XxHash64;

const MAGIC: [u8; 8] = *b"\x89SPADEC\n";
const VERSION: u64 = 2;
/// The magic word, the version and the length.
const HEAD: usize = 3;

pub(crate) const INCONSISTENT: Cause = Cause::Damaged("its contents are inconsistent");

pub(crate) type Words<'a> = &'a [[u8; 8]];

/// A section's name. One that starts with a capital changes the features, so a reader that does
/// not know it must refuse the model; others may be skipped.
pub(crate) type Tag = [u8; 8];

/// The world frame's model. It is all that a file of version 1 holds.
pub(crate) const WORLD: Tag = *b"WORLD   ";
/// The lesion frame's model. A file holds the model of one frame.
pub(crate) const LESION: Tag = *b"LESION  ";
/// The settings for voxels, if they are not the defaults.
pub(super) const CLEANING: Tag = *b"CLEANING";
/// What was usual in the cohort.
pub(super) const NORMS: Tag = *b"norms   ";
/// The scale profile's functions in the margin.
pub(super) const MARGIN: Tag = *b"margin  ";
const KNOWN: &[Tag] = &[WORLD, LESION, CLEANING, NORMS, MARGIN];

/// The sections of a file whose framing has been checked.
#[derive(Clone, Copy)]
pub(crate) struct Sections<'a> {
    pub version: u64,
    pub checksum: u64,
    body: Words<'a>,
}

impl<'a> Sections<'a> {
    /// Checks every byte against the checksum, and that the sections fill the file.
    pub fn check(bytes: &'a [u8]) -> Result<Self> {
        let words = bytes.as_chunks::<8>().0;
        require(
            words.first() == Some(&MAGIC),
            Cause::Damaged("it does not start as one"),
        )?;
        require(words.len() > HEAD, Cause::Damaged("it ends early"))?;
        let promised = u64::from_le_bytes(words[2]);
        require(
            promised <= bytes.len() as u64,
            Cause::Damaged("it ends early"),
        )?;
        require(
            promised == 8 * words.len() as u64 && bytes.len().is_multiple_of(8),
            Cause::Damaged("it has bytes after its end"),
        )?;
        let sections = Self::trust(bytes);
        require(
            XxHash64::oneshot(0, &bytes[..bytes.len() - 8]) == sections.checksum,
            Cause::Damaged("its checksum does not match"),
        )?;
        match sections.version {
            0 => Err(INCONSISTENT.into()),
            1 => Ok(sections),
            2 => sections.check_tags().map(|()| sections),
            found => Err(Cause::NewerModel {
                found,
                newest: VERSION,
            }
            .into()),
        }
    }

    /// For bytes that have passed [`Self::check`].
    pub fn trust(bytes: &'a [u8]) -> Self {
        let words = bytes.as_chunks::<8>().0;
        Self {
            version: u64::from_le_bytes(words[1]),
            checksum: u64::from_le_bytes(words[words.len() - 1]),
            body: &words[HEAD..words.len() - 1],
        }
    }

    fn check_tags(&self) -> Result<()> {
        let (mut rest, mut seen) = (self.body, [false; KNOWN.len()]);
        while !rest.is_empty() {
            let (tag, _) = next_section(&mut rest).ok_or(INCONSISTENT)?;
            match KNOWN.iter().position(|known| *known == tag) {
                Some(place) => require(!core::mem::replace(&mut seen[place], true), INCONSISTENT)?,
                None => require(!tag[0].is_ascii_uppercase(), Cause::NewerSection)?,
            }
        }
        Ok(())
    }

    pub fn find(&self, wanted: Tag) -> Option<Words<'a>> {
        if self.version == 1 {
            return (wanted == WORLD).then_some(self.body);
        }
        let mut rest = self.body;
        core::iter::from_fn(|| next_section(&mut rest))
            .find_map(|(tag, words)| (tag == wanted).then_some(words))
    }
}

fn next_section<'a>(rest: &mut Words<'a>) -> Option<(Tag, Words<'a>)> {
    let (&tag, &len) = (rest.split_off_first()?, rest.split_off_first()?);
    Some((tag, rest.split_off(..count(len))?))
}

/// An integer word. One that this computer cannot hold matches no length.
pub(crate) fn count(word: [u8; 8]) -> usize {
    usize::try_from(u64::from_le_bytes(word)).unwrap_or(usize::MAX)
}

pub(crate) fn all_finite(reals: Words<'_>) -> bool {
    (reals.iter()).fold(true, |finite, word| {
        finite & f64::from_le_bytes(*word).is_finite()
    })
}

/// A file of the newest version, being written.
#[derive(Default)]
pub(crate) struct Writer {
    bytes: Vec<u8>,
}

impl Writer {
    /// A section holds its integers, and then its doubles.
    pub fn section(&mut self, tag: Tag, integers: &[usize], reals: &[&[f64]]) -> Result<()> {
        let len = integers.len() + reals.iter().map(|part| part.len()).sum::<usize>();
        // With room for the small sections that follow, a large model is never copied.
        let needed = 8 * (HEAD + 2 + len + 1);
        if self.bytes.capacity() - self.bytes.len() < needed {
            reserve(&mut self.bytes, needed + 256)?;
        }
        if self.bytes.is_empty() {
            self.bytes
                .extend([MAGIC, VERSION.to_le_bytes(), [0; 8]].as_flattened());
        }
        self.bytes.extend(tag);
        for &integer in [len].iter().chain(integers) {
            self.bytes.extend((integer as u64).to_le_bytes());
        }
        for real in reals.iter().copied().flatten() {
            self.bytes.extend(real.to_le_bytes());
        }
        Ok(())
    }

    /// There must be a section.
    pub fn finish(self) -> Vec<u8> {
        let mut bytes = self.bytes;
        let len = bytes.len() as u64 + 8;
        bytes[16..24].copy_from_slice(&len.to_le_bytes());
        bytes.extend(XxHash64::oneshot(0, &bytes).to_le_bytes());
        bytes
    }
}
