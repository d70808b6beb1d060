#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if input.starts_with(b"\x7FELF") || input.starts_with(b"!<arch>") {
        bascom_fuzz::objects::object(input);
    }
});
