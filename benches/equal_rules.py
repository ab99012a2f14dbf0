#!/usr/bin/env python3
"""equal_rules.py COMMAND...: CPU seconds to prove that two chains of tables always agree.

A table gives a case's next state from its state and the day's three inputs. A second table says the
same with other numbers for the states. The model asks for inputs after which the two chains end in
different states, and there are none. In a COMMAND, {xml} is the model's XCSP3 file.
"""

import itertools
import random
import resource
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

DAYS, STATES, VALUES = 12, 8, 8
SEEDS = range(1, 6)
MAX_SECONDS = 30

# A state, the cells of the three inputs, and the next state.
Row = tuple[int, str, int]


def rules(rng: random.Random) -> list[Row]:
    """A row for each state, each value of the first input, and each side of a link between the others."""
    rows = []
    for state, kind in itertools.product(range(STATES), range(VALUES)):
        offset = rng.randrange(1, VALUES // 2)
        rows += [(state, f"{kind},{side}c3+{offset},*", rng.randrange(STATES)) for side in "≥﹤"]
    return rows


def chain(name: str, rows: list[Row], numbers: list[int]) -> str:
    tuples = "".join(f"({numbers[state]},{cells},{numbers[after]})" for state, cells, after in rows)
    table = f'<extension type="hybrid-2"><list>%...</list><supports>{tuples}</supports></extension>'
    days = "".join(f"<args>{name}[{day}] x[{day}][] {name}[{day + 1}]</args>" for day in range(DAYS))
    return f"<group>{table}{days}</group><intension>eq({name}[0],{numbers[0]})</intension>"


def model(seed: int) -> str:
    rng = random.Random(seed)
    rows, renumbered = rules(rng), rng.sample(range(STATES), STATES)
    agreeing = "".join(f"({old},{new})" for old, new in enumerate(renumbered))
    return (
        '<instance format="XCSP3" type="CSP"><variables>'
        f'<array id="x" size="[{DAYS}][3]">0..{VALUES - 1}</array>'
        + "".join(f'<array id="{name}" size="[{DAYS + 1}]">0..{STATES - 1}</array>' for name in ("old", "new"))
        + "</variables><constraints>"
        + chain("old", rows, list(range(STATES)))
        + chain("new", rows, renumbered)
        + f"<extension><list>old[{DAYS}] new[{DAYS}]</list><conflicts>{agreeing}</conflicts></extension>"
        + "</constraints></instance>"
    )


def used_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def timed(command: str, xml: Path) -> str:
    before, words = used_seconds(), shlex.split(command.format(xml=xml))
    limit = ["bash", "-c", f'ulimit -c 0 -t {MAX_SECONDS}; exec "$@"', "-"]
    lines = subprocess.run(limit + words, capture_output=True, text=True).stdout.splitlines()
    status = next((line[2:] for line in lines if line.startswith("s ")), "no answer")
    return f"{used_seconds() - before:6.2f} {status:14}"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        xml = Path(folder) / "model.xml"
        for seed in SEEDS:
            xml.write_text(model(seed), encoding="utf-8")
            print(f"seed {seed}:", *(timed(command, xml) for command in sys.argv[1:]), flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2 or "--help" in sys.argv:
        sys.exit(__doc__)
    main()
