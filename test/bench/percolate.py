"""Site percolation by union-find. See percolate.setl."""
import sys

SIDE = 100
TOP, BOTTOM = SIDE * SIDE, SIDE * SIDE + 1


class Grid:
    def __init__(self):
        self.parent = list(range(BOTTOM + 1))
        self.weight = [1] * (BOTTOM + 1)
        self.vacant = [False] * TOP
        self.opened = self.merges = 0

    def root(self, site):
        parent = self.parent
        while parent[site] != site:
            parent[site] = parent[parent[site]]
            site = parent[site]
        return site

    def unite(self, a, b):
        a, b = self.root(a), self.root(b)
        if a == b:
            return
        if self.weight[a] < self.weight[b]:
            a, b = b, a
        self.parent[b] = a
        self.weight[a] += self.weight[b]
        self.merges += 1

    def connect(self, site, neighbour):
        if self.vacant[neighbour]:
            self.unite(site, neighbour)

    def open_site(self, row, column):
        site = row * SIDE + column
        if self.vacant[site]:
            return
        self.vacant[site] = True
        self.opened += 1
        if row == 0:
            self.unite(site, TOP)
        else:
            self.connect(site, site - SIDE)
        if row == SIDE - 1:
            self.unite(site, BOTTOM)
        else:
            self.connect(site, site + SIDE)
        if column > 0:
            self.connect(site, site - 1)
        if column < SIDE - 1:
            self.connect(site, site + 1)


def main(trials):
    seed, total, merges = 1, 0, 0
    for _ in range(trials):
        grid = Grid()
        while grid.root(TOP) != grid.root(BOTTOM):
            first = seed * 48271 % 2147483647
            seed = first * 48271 % 2147483647
            grid.open_site(first % SIDE, seed % SIDE)
        total += grid.opened
        merges += grid.merges
    print(total, merges)


main(int(sys.argv[1]))
