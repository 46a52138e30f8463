"""Print the loops of a routine in LLVM's text, as far as they run when no guard fails."""

import re
import sys


def blocks_of(body):
    parts = re.split(r"^([\w.]+):.*\n", body, flags=re.M)
    return dict(zip(parts[1::2], parts[2::2]))


def likely_successors(block, weights):
    branch = block.strip().splitlines()[-1]
    labels = re.findall(r"label %([\w.]+)", branch)
    odds = re.search(r"!prof (!\d+)", branch)
    if not odds:
        return labels
    pair = weights[odds[1]]
    return [label for label, weight in zip(labels, pair) if weight * 100 > max(pair)]


def reached(starts, successors):
    seen = list(starts)
    for name in seen:
        seen += [other for other in successors[name] if other not in seen]
    return seen


text = sys.stdin.read()
weights = {
    name: [int(n) for n in re.findall(r"i32 (\d+)", numbers)]
    for name, numbers in re.findall(r'^(!\d+) = !\{!"branch_weights"(.*)', text, flags=re.M)
}
for body in re.findall(rf"^define [^\n]*\.{sys.argv[1]}\.\d+\(.*?\n(.*?)^}}", text, re.M | re.S):
    blocks = blocks_of(body)
    successors = {name: likely_successors(block, weights) for name, block in blocks.items()}
    for name in reached(list(blocks)[:1], successors):
        if name in reached(successors[name], successors):
            print(blocks[name])
