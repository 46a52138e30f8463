"""Edit distances between random strands of DNA. See editdist.setl."""
import sys
from collections import Counter


def main(pairs):
    seed, total, tally = 1, 0, Counter()
    for p in range(1, pairs + 1):
        strands = []
        for k in (1, 2):
            bases = []
            for _ in range(200 + p * k % 50):
                seed = seed * 48271 % 2147483647
                bases.append("ACGT"[seed % 4])
            strands.append("".join(bases))
        a, b = strands
        above = list(range(len(b) + 1))
        for i, base in enumerate(a, 1):
            row = [i] * (len(b) + 1)
            for j, other in enumerate(b):
                row[j + 1] = min(above[j] + (base != other), above[j + 1] + 1, row[j] + 1)
            above = row
        total += above[-1]
        tally[above[-1]] += 1
    print(total, len(tally), max(tally.values()))


main(int(sys.argv[1]))
