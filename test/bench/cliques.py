"""The maximal cliques of random graphs. See cliques.setl."""
import sys

ORDER = 300


def extend(neighbours, size, candidates, excluded, sizes):
    if not candidates:
        if not excluded:
            sizes[size] += 1
        return
    pivot = max(candidates | excluded, key=lambda u: len(candidates & neighbours[u]))
    for v in candidates - neighbours[pivot]:
        extend(neighbours, size + 1, candidates & neighbours[v], excluded & neighbours[v], sizes)
        candidates.remove(v)
        excluded.add(v)


def main(graphs):
    seed, sizes = 1, [0] * (ORDER + 1)
    for _ in range(graphs):
        neighbours = [set() for _ in range(ORDER)]
        for u in range(ORDER):
            for v in range(u + 1, ORDER):
                seed = seed * 48271 % 2147483647
                if seed % 100 < 25:
                    neighbours[u].add(v)
                    neighbours[v].add(u)
        extend(neighbours, 0, set(range(ORDER)), set(), sizes)
    print(sum(sizes), max(size for size, count in enumerate(sizes) if count))


main(int(sys.argv[1]))
