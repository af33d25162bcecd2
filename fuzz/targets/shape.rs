#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for extension in ["stl", "obj", "dae", "ply", "glb", "pcd", "bt"] {
        let _ = gls::format::fuzz::shape(extension, bytes);
    }
});
