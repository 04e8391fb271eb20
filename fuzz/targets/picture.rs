//! PNG and TIFF.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> libfuzzer_sys::Corpus {
    let wanted = [
        &b"\x89PNG\r\n\x1a\n"[..],
        b"II*\0",
        b"II+\0",
        b"MM\0*",
        b"MM\0+",
    ]
    .iter()
    .any(|start| bytes.starts_with(start));
    spadec_fuzz::read_if(wanted, bytes)
});
