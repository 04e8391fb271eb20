//! What the text headers of NRRD and MetaImage have in common.

use crate::compression;
use crate::error::{Result, bail, fault, quoted};
use crate::limits::{self, HEADER_BYTES};
use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::str::FromStr;

/// The lines of a header, read no further than the limit.
pub struct Lines {
    file: BufReader<File>,
    /// The bytes read so far.
    pub position: u64,
    count: usize,
}

impl Lines {
    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self {
            file: compression::open(path)?.0,
            position: 0,
            count: 0,
        })
    }

    /// The next line, without its line break.
    pub fn read(&mut self) -> Result<Option<String>> {
        let mut bytes = Vec::new();
        let mut rest = self.file.by_ref().take(HEADER_BYTES + 1 - self.position);
        if rest.read_until(b'\n', &mut bytes)? == 0 {
            return Ok(None);
        }
        self.position += bytes.len() as u64;
        self.count += 1;
        limits::check_header_length(self.position)?;
        limits::check_header_lines(self.count)?;
        let line = text(bytes);
        let line = line.trim_start_matches('\u{feff}');
        Ok(Some(line.trim_end_matches(['\r', '\n']).into()))
    }
}

/// Text that is not UTF-8 comes from older Windows programs; Latin-1 keeps its accents.
pub fn text(bytes: Vec<u8>) -> String {
    let latin_1 = |bytes: &[u8]| bytes.iter().copied().map(char::from).collect();
    String::from_utf8(bytes).unwrap_or_else(|error| latin_1(error.as_bytes()))
}

/// Values by name, where neither letter case nor spaces in the name matter.
#[derive(Default)]
pub struct Fields(HashMap<String, String>);

pub fn normalised(name: &str) -> String {
    name.replace(char::is_whitespace, "").to_ascii_lowercase()
}

impl Fields {
    /// Keeps the field if it is among `known`, and refuses two different values for it.
    pub fn insert(&mut self, name: &str, value: &str, known: &[&str]) -> Result<()> {
        let (key, value) = (normalised(name), value.trim());
        let spelled = |known: &str| {
            known
                .bytes()
                .filter(|&byte| byte != b' ')
                .map(|byte| byte.to_ascii_lowercase())
                .eq(key.bytes())
        };
        if known.iter().any(|known| spelled(known))
            && self
                .0
                .insert(key, value.into())
                .is_some_and(|earlier| earlier != value)
        {
            bail!("its header gives {} twice", quoted(name.trim()));
        }
        Ok(())
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(&normalised(name)).map(String::as_str)
    }

    pub fn require(&self, name: &str) -> Result<&str> {
        (self.get(name)).ok_or_else(|| fault!("its header lacks the field \"{name}\""))
    }

    /// The first of several names for one thing that the header uses.
    pub fn any_of<'a>(&self, names: &[&'a str]) -> &'a str {
        let used = names.iter().find(|name| self.get(name).is_some());
        used.unwrap_or(&names[0])
    }

    /// A field of exactly `count` words, each read by `parse`.
    pub fn list<T>(
        &self,
        name: &str,
        count: usize,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<Vec<T>>> {
        let Some(text) = self.get(name) else {
            return Ok(None);
        };
        match words(text)
            .take(count + 1)
            .map(parse)
            .collect::<Option<Vec<T>>>()
        {
            Some(values) if values.len() == count => Ok(Some(values)),
            _ => bail!(
                "its header's \"{name}\" is {}, which is not {count} valid value{}",
                quoted(text),
                if count == 1 { "" } else { "s" }
            ),
        }
    }

    pub fn numbers<T: FromStr>(&self, name: &str, count: usize) -> Result<Option<Vec<T>>> {
        self.list(name, count, |word| word.parse().ok())
    }

    pub fn number<T: FromStr>(&self, name: &str) -> Result<Option<T>> {
        Ok(self.numbers(name, 1)?.and_then(|mut one| one.pop()))
    }

    /// The length of each axis, from the fields that give their number and their lengths.
    pub fn sizes(&self, rank: &str, lengths: &str, sample_bytes: usize) -> Result<Vec<usize>> {
        self.require(rank)?;
        self.require(lengths)?;
        match self.number(rank)?.unwrap_or(0) {
            rank @ 1..=16 => {
                let sizes = self.numbers(lengths, rank)?.unwrap_or_default();
                limits::checked_sizes(&sizes, sample_bytes)
            }
            rank => bail!("its header gives the impossible number of dimensions {rank}"),
        }
    }
}

/// Splits at spaces, keeping `(1, 2, 3)` and `"two words"` whole, without the quotation marks.
pub fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let end = match text.chars().next()? {
            '(' => text.find(')').map(|at| at + 1),
            '"' => text[1..].find('"').map(|at| at + 2),
            _ => text.find(char::is_whitespace),
        };
        let word;
        (word, text) = text.split_at(end.unwrap_or(text.len()));
        Some(word.trim_matches('"'))
    })
}

/// The millimetres in a unit of length. No unit means millimetres.
pub fn millimetres(unit: &str) -> Option<f64> {
    let unit = unit.trim().to_lowercase().replace("meter", "metre");
    Some(match unit.as_str() {
        "" | "?" | "???" | "mm" | "millimetre" | "millimetres" | "pixel" | "pixels" => 1.0,
        "m" | "metre" | "metres" => 1e3,
        "cm" | "centimetre" | "centimetres" => 10.0,
        "um" | "µm" | "μm" | "\\u00b5m" | "micron" | "microns" | "micrometre" | "micrometres" => {
            1e-3
        }
        "nm" | "nanometre" | "nanometres" => 1e-6,
        "in" | "inch" | "inches" => 25.4,
        _ => return None,
    })
}
