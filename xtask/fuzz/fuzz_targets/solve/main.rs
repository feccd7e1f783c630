//! The bytes choose a small model and a way to search it, and the answer must agree with the model's definition.
#![no_main]

mod check;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check::check(bytes);
});
