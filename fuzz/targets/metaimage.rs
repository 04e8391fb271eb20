//! MetaImage.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| -> libfuzzer_sys::Corpus {
    let wanted = bytes.starts_with(b"ObjectType") || bytes.starts_with(b"NDims");
    spadec_fuzz::read_if(wanted && spadec_fuzz::stays_in_its_folder(bytes), bytes)
});
