"""What it costs to generate code, to build it through the macro, and to print A_60."""

import subprocess
import time
from pathlib import Path

from build import CACHE, ROOT, generator
from timing import table


def cost(*command: str | Path, source: str = "") -> list[str]:
    start = time.perf_counter()
    finished = subprocess.run(
        ["time", "-f", "%M", *command],
        input=source.encode(),
        check=True,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
    )
    return [f"{time.perf_counter() - start:.2f}", f"{int(finished.stderr.split()[-1]) / 1000:.0f}"]


def macro_build(order: int, options: str) -> list[str]:
    crate = CACHE / "macro-user"
    (crate / "src").mkdir(parents=True, exist_ok=True)
    manifest = '[workspace]\n[package]\nname = "user"\nedition = "2024"\n[dependencies]\n'
    (crate / "Cargo.toml").write_text(f'{manifest}adomian-macros.path = "{ROOT / "adomian-macros"}"\n')
    command = [
        "cargo",
        "build",
        "--quiet",
        "--config",
        "build.incremental=false",
        "--manifest-path",
        str(crate / "Cargo.toml"),
    ]
    (crate / "src" / "main.rs").write_text("fn main() {}")
    cost(*command)
    (crate / "src" / "main.rs").write_text(f"""adomian_macros::adomian!({order}{options});
        fn main() {{
            let (u, d) = ([0.5; {order}], [0.5; {order} + 1]);
            println!("{{:?}}", (adomian::all(&u, &d), adomian::Sequence::new(&d).push(0.5)));
        }}""")
    return cost(*command)


def run(timed: bool) -> str:
    if not timed:
        return ""
    commands = ["generate 64", "generate 64 --lang rust", "show 60", "show 200 --k 197"]
    lines = [[f"`adomian-gen {command}`", *cost(generator(), *command.split())] for command in commands]
    invocations = [(10, ""), (32, ""), (64, ""), (128, ""), (128, ", form = loops")]
    lines += [[f"debug build of `adomian!({order}{more})`", *macro_build(order, more)] for order, more in invocations]
    return "\n" + table(["task", "seconds", "MB"], lines)
