//! Generates the C++ side of the cxx bridges and, for the `gls` program, builds `cpp/`.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "bridge")]
    generate_bridges();
    #[cfg(feature = "program")]
    native::build();
}

/// Writes a header and a source file for each bridge. `CMakeLists.txt` compiles them.
#[cfg(feature = "bridge")]
fn generate_bridges() {
    let bridges = [
        "src/bridge/ffi.rs",
        "src/bridge/robot/ffi.rs",
        "src/ompl/ffi.rs",
    ];
    for bridge in bridges {
        println!("cargo::rerun-if-changed={bridge}");
    }
    drop(cxx_build::bridges(bridges));
}

#[cfg(feature = "program")]
mod native {
    use std::path::{Path, PathBuf};
    use std::{env, fs, panic, process};

    /// Set by tools that never link, and so need no C++.
    const CHECK_ONLY: [&str; 2] = ["CLIPPY_ARGS", "DOCS_RS"];

    pub fn build() {
        for name in CHECK_ONLY.iter().chain(&["CMAKE_PREFIX_PATH"]) {
            println!("cargo::rerun-if-env-changed={name}");
        }
        if CHECK_ONLY.iter().any(|name| env::var_os(name).is_some()) {
            return;
        }
        for path in ["CMakeLists.txt", "cmake", "cpp", "include"] {
            println!("cargo::rerun-if-changed={path}");
        }
        // The cmake crate reports a failure by panicking, after it has printed CMake's own words.
        match panic::catch_unwind(run_cmake) {
            Ok(directory) => link(&directory),
            Err(_) => explain_failure(),
        }
    }

    fn run_cmake() -> PathBuf {
        let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
        cmake::Config::new(".")
            .profile("Release")
            .define("GLS_BRIDGES_FROM_CARGO", out.join("cxxbridge"))
            // Find OMPL anew, in case CMAKE_PREFIX_PATH now selects another.
            .configure_arg("-Uompl_DIR")
            .configure_arg("-UOMPL_*")
            .build_target("gls_native")
            .build()
            .join("build")
    }

    fn link(directory: &Path) {
        println!("cargo::rustc-link-search=native={}", directory.display());
        println!("cargo::rustc-link-lib=static=gls_native");
        let libraries = fs::read_to_string(directory.join("libraries.txt"))
            .expect("CMakeLists.txt lists the libraries to link");
        for library in libraries.lines().map(Path::new) {
            match (library.parent(), library.file_name()) {
                (Some(folder), Some(file)) if library.is_absolute() => {
                    println!("cargo::rustc-link-search=native={}", folder.display());
                    println!("cargo::rustc-link-lib=dylib:+verbatim={}", file.display());
                    if !folder.starts_with("/usr/lib") && !folder.starts_with("/lib") {
                        println!("cargo::rustc-link-arg=-Wl,-rpath,{}", folder.display());
                    }
                }
                _ => println!("cargo::rustc-link-lib={}", library.display()),
            }
        }
    }

    /// Cargo shows a build script's output, and with it the words of `CMake`, only if it fails.
    fn explain_failure() -> ! {
        let packages: Vec<_> = include_str!("cmake/debian-packages.txt").lines().collect();
        eprintln!(
            "\nThe C++ of the gls program did not build; the cause is above.\n\
             It needs CMake, a C++17 compiler, OMPL, Assimp and FCL. On Debian or Ubuntu:\n  \
             sudo apt-get install {}\n\
             For the Rust library alone, set `default-features = false`.",
            packages.join(" ")
        );
        process::exit(1)
    }
}
