//! The `scalefit` program.

fn main() -> std::process::ExitCode {
    scalefit::main()
}
