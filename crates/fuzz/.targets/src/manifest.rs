#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| thunklab_fuzz::manifest(bytes));
