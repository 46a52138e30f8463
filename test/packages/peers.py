#!/usr/bin/env python3
"""Holds format, JSON and CSV to Python's on random cases. Usage: peers.py SETL PART COUNT [SEED]"""

import csv
import io
import json
import math
import random
import struct
import subprocess
import sys

FORMAT = """use formatting, json;
for [template, value] in read_json_lines(stdin) loop
  try text := format(template, value); catch => text := false; end try;
  print(to_json(text));
end loop;"""
JSON = """use json;
for text in read_json_lines(stdin) loop
  try text := to_json(from_json(text)); catch => text := false; end try;
  print(to_json(text));
end loop;"""
CSV = """use csv, json;
for [text, separator] in read_json_lines(stdin) loop
  putfile('in.csv', text);
  rows := csv_rows('in.csv', {['separator', separator], ['guard_formulas', false]});
  write_csv('out.csv', rows, {['guard_formulas', false]});
  print(to_json([rows, getfile 'out.csv']));
end loop;"""


def ask(setl, program, questions):
    lines = "".join(json.dumps(question) + "\n" for question in questions)
    done = subprocess.run([setl, program], input=lines.encode(), stdout=subprocess.PIPE, check=True)
    answers = [json.loads(line) for line in done.stdout.splitlines()]
    assert len(answers) == len(questions)
    return answers


def real():
    return random.choice([
        struct.unpack("d", random.randbytes(8))[0],
        round(random.uniform(-1e4, 1e4), random.randrange(5)),
        random.random() * 10.0 ** random.randint(-25, 25),
        math.ldexp(1, random.randint(-1074, 1023)),
        float(10 ** random.randrange(20)),
        random.choice([0.0, -0.0, -1e-9, 0.5, 2.5, 9.995, math.inf, -math.inf, math.nan]),
    ])


def integer():
    return random.choice([1, -1]) * random.getrandbits(random.choice([0, 4, 10, 17, 53, 63, 200]))


def text(letters="ab \"\\/\n\t\0\x7fé€😀"):
    return "".join(random.choices(letters, k=random.choice([0, 1, 3, 7, 8, 20])))


def specification():
    parts = [
        ["<", ">", "^", "=", "*<", "é^", "0>", "0=", "x="], "+- ", "z", "#", "0",
        ["1", "7", "12", "25"], ",_", [".0", ".1", ".2", ".5", ".17"],
    ]
    chosen = [random.choice(part) for part in parts if random.random() < 0.3]
    return "".join(chosen) + random.choice(["", "", "", *"bcdeEfFgGnosxX%"])


def python_format(template, value):
    try:
        return template.format(value).encode().decode()
    except (ValueError, OverflowError):
        return False


def check_format(setl, count):
    makers = [real, real, integer, integer, text]
    cases = [["<{:%s}>" % specification(), random.choice(makers)()] for _ in range(count)]
    cases = [case for case in cases if not (case[0].endswith("c}>") and is_surrogate(case[1]))]
    return cases, ask(setl, FORMAT, cases), [python_format(*case) for case in cases]


def is_surrogate(value):
    return isinstance(value, int) and 0xD800 <= value <= 0xDFFF


def document(depth):
    if depth and random.random() < 0.6:
        parts = [document(depth - 1) for _ in range(random.randrange(4))]
        names = ["a", "b", "a long name", text()]
        return parts if random.random() < 0.5 else {random.choice(names): part for part in parts}
    return random.choice([real(), integer(), text(), True, False, None])


def spelling():
    """JSON text, sometimes with a slip in it."""
    if random.random() < 0.2:
        digits = str(random.getrandbits(random.randrange(1, 70)))
        return f"{digits[0]}.{digits[1:]}0e{random.randint(-40, 40)}"
    escapes = random.random() < 0.5
    whole = json.dumps(document(3), indent=random.choice([None, 1]), ensure_ascii=escapes)
    if random.random() < 0.7 or "\\ud" in whole:
        return whole
    at = random.randrange(len(whole))
    return whole[:at] + random.choice(["", *',:"[]{}0.-\\ ']) + whole[at + 1:]


def python_json(written):
    def finite(digits):
        if math.isinf(float(digits)):
            raise ValueError
        return float(digits)

    try:
        value = json.loads(written, parse_float=finite)
        return json.dumps(value, sort_keys=True, ensure_ascii=False)
    except ValueError:
        return False


def check_json(setl, count):
    cases = [spelling() for _ in range(count)]
    return cases, ask(setl, JSON, cases), [python_json(case) for case in cases]


def check_csv(setl, count):
    cases, tables = [], []
    for _ in range(count):
        rows = [["x"] + [text("ab,;\t\"' \n\ré=") for _ in range(random.randrange(5))]
                for _ in range(random.randrange(6))]
        separator, out = random.choice(",;\t|"), io.StringIO()
        quoting = random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        csv.writer(out, delimiter=separator, quoting=quoting).writerows(rows)
        cases.append([out.getvalue(), separator])
        tables.append([rows, rows])
    answers = [[rows, list(csv.reader(io.StringIO(written, newline="")))]
               for rows, written in ask(setl, CSV, cases)]
    return cases, answers, tables


def main():
    setl, part, count, *seed = sys.argv[1:]
    random.seed(int(seed[0]) if seed else 1)
    check = {"format": check_format, "json": check_json, "csv": check_csv}[part]
    results = list(zip(*check(setl, int(count))))
    wrong = [result for result in results if result[1] != result[2]]
    for case, ours, theirs in wrong[:20]:
        print(f"{case!r}: we give {ours!r}, and Python {theirs!r}")
    print(f"{len(wrong)} of {len(results)} differ")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
