#!/usr/bin/env python3
"""Times each model here with Conche's MiniZinc library, and with the standard decomposition of its constraint.

usage: run.py CONCHE [NAME...]

It prints a Markdown table of the solver's CPU seconds, under free search. Compiling is not counted. The variable
MINIZINC names another compiler than `minizinc`.
"""

import json
import os
import pathlib
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable

HERE = pathlib.Path(__file__).resolve().parent
LIBRARY = HERE.parents[2] / "crates/flatzinc/mznlib"
HOOKS = re.compile(
    r"fzn_(d?(reachable|connected|tree|path|steiner|wst)|dag|bounded_|cost_|regular_nfa|mdd|diffn_k|int_set_channel"
    r"|cumulatives)"
)
MINIZINC = os.environ.get("MINIZINC", "minizinc")
# The first MiniZinc that compiles a model, if that is later than 2.6.
FIRST_VERSIONS = {"cumulatives": (2, 10)}
CPU_SECONDS = 1


def cpu_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def minizinc_version() -> tuple[int, ...]:
    banner = subprocess.run([MINIZINC, "--version"], check=True, capture_output=True, text=True).stdout
    return tuple(map(int, re.findall(r"version (\d+)\.(\d+)", banner)[0]))


def limit_cpu() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))


def measure(conche: str, solver: pathlib.Path, model: pathlib.Path, size: str, flat: pathlib.Path) -> str:
    compile_flags = ["-c", "--no-output-ozn", "--solver", str(solver), "--fzn", str(flat), "-D", f"n={size}"]
    subprocess.run([MINIZINC, *compile_flags, model], check=True)
    before = cpu_time()
    run = subprocess.run([conche, "-f", flat], check=False, capture_output=True, text=True, preexec_fn=limit_cpu)
    if run.returncode > 0:
        sys.exit(run.stderr)
    if run.returncode < 0:
        return f"> {CPU_SECONDS}"
    return f"{cpu_time() - before:.3f}" + (" (no solution)" if "UNSAT" in run.stdout else "")


def configure(conche: str, scratch: pathlib.Path, name: str, is_left_out: Callable[[str], object]) -> pathlib.Path:
    shutil.copytree(LIBRARY, scratch / name, ignore=lambda _, files: list(filter(is_left_out, files)))
    solver = scratch / f"{name}.msc"
    keys = {"id": f"bench.{name}", "name": name, "version": "0", "executable": conche, "mznlib": str(scratch / name)}
    solver.write_text(json.dumps(keys, indent=2))
    return solver


def main(conche: str, *names: str) -> None:
    conche = str(pathlib.Path(conche).resolve())
    with tempfile.TemporaryDirectory() as folder:
        scratch = pathlib.Path(folder)
        libraries: dict[str, Callable[[str], object]] = {"native": lambda _: False, "decomposed": HOOKS.match}
        solvers = [configure(conche, scratch, *library) for library in libraries.items()]
        print("| Model | Size | Native | Decomposed |\n|---|---|---|---|")
        for model in sorted(HERE.glob("*-bench.mzn")):
            name = model.stem.removesuffix("-bench")
            if names and name not in names:
                continue
            if (first := FIRST_VERSIONS.get(name)) and minizinc_version() < first:
                print(f"`{name}` is left out, since it needs MiniZinc {first[0]}.{first[1]}", file=sys.stderr)
                continue
            for size in model.read_text().splitlines()[0].split()[2:]:
                times = [measure(conche, solver, model, size, scratch / "flat.fzn") for solver in solvers]
                print(f"| `{name}` | {size} | {' | '.join(times)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) > 1 else sys.exit(__doc__)
