#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    bascom_fuzz::strings::play(input);
});
