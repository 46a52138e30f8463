"""Least squares by the normal equations. See matrix.setl."""
import sys

N = 60
seed = 1


def rnd():
    """Pseudo-random real between -0.5 and 0.5."""
    global seed
    seed = seed * 48271 % 2147483647
    return seed / 2147483647 - 0.5


def dot(row, column):
    total = 0.0
    for k in range(len(row)):
        total += row[k] * column[k]
    return total


def solve(m):
    for k in range(N):
        best = max(range(k, N), key=lambda i: abs(m[i][k]))
        m[k], m[best] = m[best], m[k]
        pivot = m[k]
        for row in m[k + 1:]:
            factor = row[k] / pivot[k]
            for j in range(k, N + 1):
                row[j] -= factor * pivot[j]
    x = [0.0] * N
    for i in reversed(range(N)):
        x[i] = (m[i][N] - dot(m[i][i + 1:N], x[i + 1:])) / m[i][i]
    return x


def main(systems):
    total = 0.0
    for _ in range(systems):
        a = [[rnd() + (4.0 if i == j else 0.0) for j in range(N + 1)] for i in range(N)]
        columns = [[row[j] for row in a] for j in range(N + 1)]
        normal = [[dot(row, column) for column in columns] for row in columns[:N]]
        total += sum(abs(x) for x in solve(normal))
    print(f"{total:.6f}")


main(int(sys.argv[1]))
