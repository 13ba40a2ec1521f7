//! `adomian-gen` again, since cargo tells tests only where their own package's binaries are.

fn main() -> std::process::ExitCode {
    adomian_gen::cli::main()
}
