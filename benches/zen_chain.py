#!/usr/bin/env python3
"""Times GoRules' zen-engine on the chains of the `chains` benchmark. Needs `pip install zen-engine`.

The time is from the engine's own timer, which leaves Python out.
"""

import json
import random
import re
import statistics

import zen

NANOSECONDS = {"ns": 1.0, "µs": 1e3, "ms": 1e6}


def table(inputs: list[str], output: str, rows: list[list[str]]) -> dict[str, object]:
    def column(name: str) -> dict[str, str]:
        return {"id": name, "name": name, "field": name}

    content = {
        "hitPolicy": "first",
        "passThrough": True,
        "inputs": [column(name) for name in inputs],
        "outputs": [column(output)],
        "rules": [{"_id": str(n)} | dict(zip([*inputs, output], row)) for n, row in enumerate(rows)],
    }
    return {"id": output, "name": output, "type": "decisionTableNode", "content": content}


def parcels(countries: int, zones: int, bands: int) -> str:
    rates = [
        [f'"Z{zone}"', f"<= {band}", f"{zone + band}.50"]
        if band < bands
        else [f'"Z{zone}"', "", f"{zone} + 1.25 * weight"]
        for zone in range(zones)
        for band in range(1, bands + 1)
    ]
    nodes = [
        {"id": "in", "name": "in", "type": "inputNode"},
        table(["country"], "zone", [[f'"C{at}"', f'"Z{at % zones}"'] for at in range(countries)]),
        table(["zone", "weight"], "base", rates),
        table(["express"], "price", [["false", "base"], ["true", "round(base * 1.5 + 2, 2)"]]),
        {"id": "out", "name": "out", "type": "outputNode"},
    ]
    edges = [
        {"id": str(n), "sourceId": source["id"], "targetId": target["id"]}
        for n, (source, target) in enumerate(zip(nodes, nodes[1:]))
    ]
    return json.dumps({"nodes": nodes, "edges": edges})


def main() -> None:
    rng = random.Random(1)
    for countries, zones, bands in [(3, 2, 2), (200, 10, 20), (1000, 50, 20)]:
        decision = zen.ZenEngine().create_decision(zen.ZenDecisionContent(parcels(countries, zones, bands)))
        times = []
        for _ in range(5000):
            case = {
                "country": f"C{rng.randrange(countries)}",
                "weight": rng.randint(1, bands * 3 // 2),
                "express": rng.random() < 0.5,
            }
            answer = decision.evaluate(case)
            assert answer["result"]["price"] > 0
            number, unit = re.findall(r"([\d.]+)(\D+)", answer["performance"])[0]
            times.append(float(number) * NANOSECONDS[unit])
        print(f"| a chain of {countries}, {zones * bands} and 2 rows | {statistics.median(times):.0f} |")


if __name__ == "__main__":
    main()
