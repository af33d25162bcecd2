//! The `gls` program.

fn main() -> std::process::ExitCode {
    gls::cli::main()
}
