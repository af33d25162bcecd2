#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for kind in ["dae", "obj", "stl"] {
        let _ = gls::format::fuzz::mesh(kind, bytes);
    }
});
