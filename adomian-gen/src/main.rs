//! The `adomian-gen` command.

fn main() -> std::process::ExitCode {
    adomian_gen::cli::main()
}
