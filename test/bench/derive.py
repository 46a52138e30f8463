"""Differentiate, simplify and evaluate random formulas. See derive.setl."""
import sys

seed = 1


def rnd(bound):
    """Pseudo-random integer in 0..bound-1."""
    global seed
    seed = seed * 48271 % 2147483647
    return seed % bound


def formula(depth):
    if depth == 0:
        kind = rnd(3)
        return "xy"[kind] if kind < 2 else rnd(5)
    return "+*"[rnd(2)], formula(depth - 1), formula(depth - 1)


def derivative(e, x):
    if isinstance(e, int):
        return 0
    if isinstance(e, str):
        return 1 if e == x else 0
    symbol, a, b = e
    if symbol == "+":
        return add(derivative(a, x), derivative(b, x))
    return add(multiply(derivative(a, x), b), multiply(a, derivative(b, x)))


def add(a, b):
    if a == 0:
        return b
    if b == 0:
        return a
    return a + b if isinstance(a, int) and isinstance(b, int) else ("+", a, b)


def multiply(a, b):
    if a == 0 or b == 0:
        return 0
    if a == 1:
        return b
    if b == 1:
        return a
    return a * b if isinstance(a, int) and isinstance(b, int) else ("*", a, b)


def evaluate(e, bindings):
    if isinstance(e, int):
        return e
    if isinstance(e, str):
        return bindings[e]
    a, b = evaluate(e[1], bindings), evaluate(e[2], bindings)
    return (a + b if e[0] == "+" else a * b) % 1000003


def size(e):
    return 1 + size(e[1]) + size(e[2]) if isinstance(e, tuple) else 1


def main(formulas):
    nodes = check = 0
    for i in range(1, formulas + 1):
        slope = derivative(derivative(formula(6), "x"), "y")
        nodes += size(slope)
        check = (check * 31 + evaluate(slope, {"x": i, "y": 7})) % 1000000007
    print(nodes, check)


main(int(sys.argv[1]))
