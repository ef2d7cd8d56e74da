"""Counts the arithmetic of the two stages of a TDRK4 step by single-stepping them in gdb, on x86-64:

    gdb -batch -x benchmarks/count_operations.py --args build/mdflux -problem shu_osher -da_grid_x 184 \\
        -halo_overlap false

With overlap a stage reads the clock, which never succeeds under single-stepping.
"""
import re
from collections import Counter

import gdb  # type: ignore[import]

KINDS = {
    "fused multiply-add": r"vfn?m(add|sub)\d+pd",
    "multiply": r"v?mulpd",
    "add": r"v?(add|sub)pd",
    "divide": r"v?divpd",
    "square root": r"v?sqrtpd",
}


def count_call() -> Counter[str]:
    """Steps from a function's first instruction until it returns."""
    counts: Counter[str] = Counter()
    names: dict[int, str] = {}
    architecture = gdb.selected_frame().architecture()
    stack = int(gdb.parse_and_eval("$sp"))
    while int(gdb.parse_and_eval("$sp")) <= stack:
        address = int(gdb.parse_and_eval("$pc"))
        if address not in names:
            names[address] = architecture.disassemble(address)[0]["asm"].split()[0]
        counts[names[address]] += 1
        gdb.execute("stepi", to_string=True)
    return counts


def main() -> None:
    gdb.execute("set suppress-cli-notifications on")
    gdb.execute("break *'mdflux::Sweep::run'")
    gdb.execute("ignore 1 3")  # The initial data and the first step, which also allocate.
    gdb.execute("run")
    counts = count_call()
    gdb.execute("continue")
    counts += count_call()
    for kind, pattern in KINDS.items():
        print(f"{kind:20}{sum(count for name, count in counts.items() if re.fullmatch(pattern, name)):10}")
    print(f"{'all instructions':20}{sum(counts.values()):10}")


main()
