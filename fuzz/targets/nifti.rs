//! NIfTI, plain. Compression is reached through the other formats.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> libfuzzer_sys::Corpus {
    let wanted = [348u32, 540].iter().any(|length| {
        bytes.starts_with(&length.to_le_bytes()) || bytes.starts_with(&length.to_be_bytes())
    });
    spadec_fuzz::read_if(wanted, bytes)
});
