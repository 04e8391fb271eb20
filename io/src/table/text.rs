//! From a file's bytes to its text: gzip, byte-order marks and code pages.

use std::io::{ErrorKind, Read};

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use super::{ensure, shown};
use crate::error::{Result, bail, fault};

/// The most bytes that a table may hold once decompressed: some thirty million points.
const MAX_BYTES: u64 = 1 << 30;
/// What is read before the file is trusted to be a table. The first line must end within it.
const HEAD_BYTES: u64 = 1 << 20;
const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
pub const TOO_LARGE: &str = "the table does not fit in memory";

pub fn encoding_named(name: &str) -> std::result::Result<&'static Encoding, String> {
    let label = match name.to_ascii_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "macroman" => "macintosh",
        _ => name,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| format!("`encoding` cannot be {}; try windows-1252, windows-1251, gbk, shift_jis, euc-kr or macintosh", shown(name)))
}

pub fn read_bytes(mut source: impl Read) -> Result<Vec<u8>> {
    let mut magic = Vec::new();
    append(&mut source, 2, &mut magic)?;
    let whole = magic.as_slice().chain(source);
    if magic == GZIP_MAGIC {
        read_limited(MultiGzDecoder::new(whole))
    } else {
        read_limited(whole)
    }
}

fn read_limited(mut source: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    append(&mut source, HEAD_BYTES, &mut bytes)?;
    refuse_other_files(&bytes)?;
    append(&mut source, MAX_BYTES - HEAD_BYTES, &mut bytes)?;
    let mut surplus = Vec::new();
    append(&mut source, 1, &mut surplus)?;
    ensure!(
        surplus.is_empty(),
        "the table is larger than the limit of 1 GiB"
    );
    Ok(bytes)
}

fn append(source: &mut impl Read, limit: u64, bytes: &mut Vec<u8>) -> Result<()> {
    match source.take(limit).read_to_end(bytes) {
        Ok(_) => Ok(()),
        Err(error) => Err(match error.kind() {
            ErrorKind::OutOfMemory => fault!("{TOO_LARGE}"),
            ErrorKind::UnexpectedEof => fault!("the gzip file ends early"),
            ErrorKind::InvalidInput => fault!("the gzip file is damaged ({error})"),
            _ => error.into(),
        }),
    }
}

fn refuse_other_files(head: &[u8]) -> Result<()> {
    let at = |offset: usize, magic: &[u8]| {
        head.get(offset..)
            .is_some_and(|rest| rest.starts_with(magic))
    };
    let any = |signs: &[(usize, &[u8])]| signs.iter().any(|&(offset, magic)| at(offset, magic));
    ensure!(!head.is_empty(), "the file is empty");
    if any(&[(0, b"PK\x03\x04"), (0, b"\xd0\xcf\x11\xe0")]) {
        bail!("this is a workbook or an archive; save the sheet as \"CSV UTF-8\"");
    }
    if at(128, b"DICM") && head.contains(&0) {
        bail!(
            "this is a DICOM file; list it in a table with the columns Image and Mask, which spadec scan can write"
        );
    }
    if any(&[
        (344, b"n+1\0"),
        (344, b"ni1\0"),
        (4, b"n+2\0"),
        (0, b"NRRD000"),
        (0, b"ObjectType"),
        (0, b"\x89PNG"),
        (0, b"II*\0"),
        (0, b"MM\0*"),
    ]) {
        bail!("this is an image, not a table; list it in a table with the columns Image and Mask");
    }
    if any(&[(0, b"\xff\xfe\0\0"), (0, b"\0\0\xfe\xff")]) {
        bail!("the text is UTF-32; save it as \"CSV UTF-8\"");
    }
    let start = &head[..head.len().min(4096)];
    let controls = start.iter().filter(|&&byte| byte < b'\t').count();
    ensure!(
        declared_encoding(head).is_some() || controls * 16 <= start.len(),
        "this is a binary file, not a table"
    );
    ensure!(
        (head.len() as u64) < HEAD_BYTES || head.iter().any(|byte| b"\r\n".contains(byte)),
        "the first line is longer than the limit of 1 MiB"
    );
    Ok(())
}

/// The encoding that a byte-order mark states, or that the zero bytes of UTF-16 betray.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=127, 0, 1..=127, 0, 1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, 0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => Encoding::for_bom(bytes).map(|(encoding, _)| encoding),
    }
}

pub fn decode(
    bytes: Vec<u8>,
    chosen: Option<&'static Encoding>,
    warnings: &mut Vec<String>,
) -> Result<String> {
    let stated = declared_encoding(&bytes).or(chosen);
    if let Some(encoding) = stated.filter(|&encoding| encoding != UTF_8) {
        return transcode(&bytes, encoding);
    }
    let error = match String::from_utf8(bytes) {
        Ok(text) => return Ok(text),
        Err(error) => error,
    };
    let (bytes, valid) = (error.as_bytes(), error.utf8_error().valid_up_to());
    let (line, start) = line_at(bytes, valid);
    let sample = bytes[start..].split(|byte| b"\r\n".contains(byte)).next();
    let sample = sample.map_or(&[][..], |line| &line[..line.len().min(256)]);
    let partly_utf8 = bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    if stated.is_none() && !partly_utf8 {
        let text = transcode(bytes, WINDOWS_1252)?;
        if looks_western(&text) {
            warnings.push(format!(
                "the text is not UTF-8 and was read as windows-1252, so line {line} is {}; \
                 if that is wrong, name the code page with `encoding`",
                shown(&transcode(sample, WINDOWS_1252)?)
            ));
            return Ok(text);
        }
    }
    bail!(
        "line {line} ({}) is not UTF-8, and its encoding cannot be told; save the table as \"CSV UTF-8\", \
         or name its code page, as in `encoding = \"windows-1251\"`",
        shown(&String::from_utf8_lossy(sample))
    )
}

fn transcode(bytes: &[u8], encoding: &'static Encoding) -> Result<String> {
    let mut decoder = encoding.new_decoder_with_bom_removal();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::new();
    room.and_then(|room| text.try_reserve_exact(room).ok())
        .ok_or(fault!("{TOO_LARGE}"))?;
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    ensure!(
        result == DecoderResult::InputEmpty,
        "line {} is not valid in the encoding {}",
        line_at(text.as_bytes(), text.len()).0,
        encoding.name()
    );
    Ok(text)
}

/// The number of the line that holds `offset`, and where that line starts.
fn line_at(bytes: &[u8], offset: usize) -> (usize, usize) {
    let ends_line =
        |&i: &usize| bytes[i] == b'\n' || (bytes[i] == b'\r' && bytes.get(i + 1) != Some(&b'\n'));
    (0..offset)
        .filter(ends_line)
        .fold((1, 0), |(line, _), i| (line + 1, i + 1))
}

/// Western words have an accent here and there among plain letters. Other scripts, when read as
/// windows-1252, become runs of accents and odd signs.
fn looks_western(text: &str) -> bool {
    let is_common_sign = |c: char| "\u{a0}°µ²³±×§€£‘’“”–—…«»".contains(c);
    text.split(|c: char| (c.is_ascii() && !c.is_ascii_alphabetic()) || is_common_sign(c))
        .filter(|word| !word.is_ascii())
        .all(|word| {
            let mut accents = word.split(|c: char| c.is_ascii());
            word.chars().all(char::is_alphabetic)
                && (word == "à" || word.chars().any(|c| c.is_ascii()))
                && accents.all(|run| run.chars().count() <= 2)
        })
}
