//! DICOM images, RTSTRUCT and SEG, with the decoders of their pixels.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> libfuzzer_sys::Corpus {
    let wanted = bytes.get(128..132) == Some(b"DICM") || bytes.starts_with(&[8, 0]);
    spadec_fuzz::read_if(wanted, bytes)
});
