#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| thunklab_fuzz::evaluator(bytes));

libfuzzer_sys::fuzz_mutator!(|bytes: &mut [u8], size: usize, most: usize, seed: u32| {
    thunklab_fuzz::mutate(bytes, size, most, seed)
        .unwrap_or_else(|| libfuzzer_sys::fuzzer_mutate(bytes, size, most))
});
