"""Python calls a SETL package, and survives a fault in it.

    PYTHONPATH=build/python python3 examples/embedding/routes.py
"""

from pathlib import Path

import setl

graph = setl.load(Path(__file__).with_name("graph.setl"))

# Converted once, since several calls use it.
roads = setl.Value({("Bath", "Bristol"), ("Bristol", "Cardiff"), ("Bath", "Oxford"),
                    ("Oxford", "York"), ("Cardiff", "York")})

print("route:", *graph.shortest_path(roads, "Bath", "York"))
try:
    graph.mean_degree(set())
except setl.Fault as fault:
    print("SETL failed:", fault)
print("from Bristol:", *sorted(graph.reachable(roads, "Bristol")))
