"""Runs the command, and reads its SymPy output."""

import subprocess


def output(*arguments):
    finished = subprocess.run(["adomian-gen", *map(str, arguments)], capture_output=True, text=True, check=False)
    assert finished.returncode == 0, (arguments, finished.stderr)
    return finished.stdout


def run(*arguments):
    names = {}
    exec(output(*arguments, "--format", "sympy"), names)  # noqa: S102 - running the script is the test
    return names
