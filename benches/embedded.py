"""Code size, stack and executed instructions of f32 `all` on a Cortex-M4F, at -O2."""

import re
import tempfile
from pathlib import Path

from build import ROOT, contender_source, generate, output_of
from timing import table

ORDERS = (4, 10, 20, 32)
GCC = ["arm-none-eabi-gcc", "-mcpu=cortex-m4", "-mthumb", "-mfloat-abi=hard", "-mfpu=fpv4-sp-d16", "-O2"]
RUSTC = ["rustc", "--edition=2024", "--target=thumbv7em-none-eabihf", "-Copt-level=2", "--crate-type=lib", "--emit=obj"]
QEMU = ["qemu-system-arm", "-M", "mps2-an386", "-nographic", "-nic", "none", "-semihosting", "-d", "exec,nochain"]
SIGNATURE = "void measured(const float *u, const float *d, float *a)"


def code_size(path: Path) -> str:
    return f"{int(output_of('arm-none-eabi-size', path).split()[6]):,}"


def c_figures(folder: Path, source: str, function: str) -> str:
    (folder / "k.c").write_text(f"{source}\n{SIGNATURE} {{ {function}(u, d, a); }}\n")
    (folder / "main.c").write_text(
        f"{SIGNATURE};\nfloat u[64], d[64], a[64];\nint main(void) {{ measured(u, d, a); }}\n"
    )
    output_of(*GCC, "-fstack-usage", "-fsingle-precision-constant", "-c", folder / "k.c", "-o", folder / "k.o")
    objects = [ROOT / "examples" / "firmware-c" / "startup.c", folder / "main.c", folder / "k.o"]
    output_of(*GCC, "--specs=rdimon.specs", "-Wl,--section-start=.vectors=0", *objects, "-o", folder / "k.elf")
    # With one instruction to a block, the log has a line for each that runs.
    single = "-singlestep" if "-singlestep" in output_of(QEMU[0], "--help") else "-accel tcg,one-insn-per-tb=on"
    output_of(*QEMU, *single.split(), "-D", folder / "log", "-kernel", folder / "k.elf")
    executed = len(re.findall(r"(?m) (measured|k_|duan)\S*$", (folder / "log").read_text()))
    stack = sum(int(line.split()[1]) for line in (folder / "k.su").read_text().splitlines())
    return f"{code_size(folder / 'k.o')} / {stack:,} / {executed:,}"


def rust_size(folder: Path, order: int, *flags: str, form: str = "auto") -> str:
    arguments = f"u: &[f32; {order}], d: &[f32; {order + 1}], a: &mut [f32; {order + 1}]"
    export = f"#[unsafe(no_mangle)] pub fn measured({arguments}) {{ *a = k::all(u, d); }}"
    (folder / "k.rs").write_text(f"#![no_std]\n{generate('Rust', order, '--ty', 'f32', '--form', form)}{export}")
    output_of(*RUSTC, *flags, folder / "k.rs", "-o", folder / "k.o")
    return code_size(folder / "k.o")


def row(folder: Path, order: int) -> list[str]:
    choices = [("--scheme", "auto"), ("--form", "loops"), ("--scheme", "horner")]
    kernels = [generate("C", order, "--ty", "f32", *choice) for choice in choices]
    loop = f"enum {{ N = {order} }};\n" + contender_source("duan.h").replace("double", "float")
    figures = [*(c_figures(folder, source, "k_all") for source in kernels), c_figures(folder, loop, "duan")]
    return [
        str(order),
        *figures,
        rust_size(folder, order),
        rust_size(folder, order, "-Cllvm-args=-pre-RA-sched=source"),
        rust_size(folder, order, form="loops"),
    ]


def run(timed: bool) -> str:
    with tempfile.TemporaryDirectory() as folder:
        rows = [row(Path(folder), order) for order in (ORDERS if timed else ORDERS[:1])]
    return "\n" + table(
        [
            "N",
            "C",
            "C, `form = loops`",
            "C, `horner`",
            "C, by hand",
            "Rust",
            "Rust, in source order",
            "Rust, `form = loops`",
        ],
        rows,
    )
