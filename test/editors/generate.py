#!/usr/bin/env python3
"""Writes the TextMate and Vim syntax files of both dialects.

Usage: build/test/word_lists | test/editors/generate.py docs/editors
"""

import json
import sys
import textwrap
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

NOTICE = "Made by test/editors/generate.py from the compiler's tables. Do not edit."

# Each class of word, with its TextMate scope and its Vim group.
CLASSES = {
    "keyword": ("keyword.control", "Statement"),
    "operator": ("keyword.operator.word", "Operator"),
    "constant": ("constant.language", "Constant"),
    "builtin": ("support.function", "Function"),
    "reserved": ("storage.type", "Type"),
}

Words = dict[str, list[str]]


@dataclass
class Rule:
    """A kind of token, as a regular expression for each editor."""

    scope: str
    group: str
    textmate: str
    vim: str


@dataclass
class Dialect:
    name: str
    title: str
    file_type: str
    rules: list[Rule]


def string_rule(quote: str, kind: str, has_escapes: bool) -> Rule:
    """A doubled quote needs no case of its own: it ends one string and starts the next."""
    textmate = rf"(?:[^{quote}\\]|\\.)*" if has_escapes else f"[^{quote}]*"
    vim = rf"%([^{quote}\\]|\\\_.)*" if has_escapes else f"[^{quote}]*"
    return Rule(f"string.quoted.{kind}", "String", quote + textmate + quote, quote + vim + quote)


def number_rule(other_form: str) -> Rule:
    decimal = r"\d+(\.\d+)?([eE][-+]?\d+)?"
    either = f"({other_form}|{decimal})"
    return Rule("constant.numeric", "Number", rf"\b{either}", f"<{either}")


DIRECTIVES = r"^\s*#\s*(define|undef|include|ifdef|ifndef|if|elif|else|endif|error|warning|line)"
DIALECTS = [
    Dialect(
        "standard",
        "SETL",
        "setl",
        [
            Rule("comment.line", "Comment", r"(?:--|\$|\A#!).*", r"%(--|\$|%^#!).*"),
            Rule("meta.preprocessor", "PreProc", DIRECTIVES + r"\b", DIRECTIVES + ">"),
            # These two are keywords only where they cannot be names.
            Rule("keyword.control", "Statement",
                 r"(?i)\btry\b(?=\s*$|\s+[a-z\[])|(?<=end )try\b|\bcatch\b(?=\s*\w*\s*=>)",
                 r"<try>\ze%(\s*$|\s+[a-z[])|%(end )@<=try>|<catch>\ze\s*\w*\s*\=\>"),
            string_rule("'", "single", has_escapes=True),
            string_rule('"', "double", has_escapes=True),
            number_rule(r"\d+#[0-9a-zA-Z]+#?"),
        ],
    ),
    Dialect(
        "classic",
        "Classic SETL",
        "setlclassic",
        [
            string_rule("'", "single", has_escapes=False),
            Rule("keyword.control", "Statement", r"(?i)^\s*use(?=\s+\w+\s*[,;])",
                 r"^\s*use\ze\s+\w+\s*[,;]"),
            number_rule("[01]+[bB]"),
            Rule("keyword.operator", "Operator", "[∀∃∈ε∉∋≠≤≥⊆⊇∪∩]", "[∀∃∈ε∉∋≠≤≥⊆⊇∪∩]"),
        ],
    ),
]


def textmate(dialect: Dialect, words: Words) -> str:
    suffix = dialect.file_type
    patterns: list[dict[str, Any]] = [
        {"name": f"comment.block.{suffix}", "begin": r"/\*", "end": r"\*/"}
    ]
    patterns += [{"name": f"{r.scope}.{suffix}", "match": r.textmate} for r in dialect.rules]
    patterns += [
        {"name": f"{scope}.{suffix}", "match": rf"(?i)\b(?:{'|'.join(words[name])})\b"}
        for name, (scope, _) in CLASSES.items()
        if name in words
    ]
    grammar = {
        "comment": NOTICE,
        "name": dialect.title,
        "scopeName": f"source.{suffix}",
        "fileTypes": ["setl"] if dialect.name == "standard" else [],
        "patterns": patterns,
    }
    return json.dumps(grammar, indent=2, ensure_ascii=False) + "\n"


def vim(dialect: Dialect, words: Words) -> str:
    prefix = dialect.file_type
    lines = [f'" Vim syntax for {dialect.title}.', f'" {NOTICE}', "scriptencoding utf-8"]
    lines += ['if exists("b:current_syntax")', "  finish", "endif", "", "syntax case ignore"]
    groups = {"Comment"}
    for name, (_, group) in CLASSES.items():
        for row in textwrap.wrap(" ".join(words.get(name, [])), 60):
            lines.append(f"syntax keyword {prefix}{group} {row}")
            groups.add(group)
    for rule in dialect.rules:
        lines.append(rf"syntax match {prefix}{rule.group} /\v{rule.vim}/")
        groups.add(rule.group)
    lines += [rf'syntax region {prefix}Comment start="/\*" end="\*/"', ""]
    lines += [f"highlight default link {prefix}{group} {group}" for group in sorted(groups)]
    lines.append(f'let b:current_syntax = "{prefix}"')
    return "\n".join(lines) + "\n"


def main() -> None:
    folder = Path(sys.argv[1])
    (folder / "vscode").mkdir(parents=True, exist_ok=True)
    words: dict[str, Words] = defaultdict(dict)
    for line in sorted(sys.stdin):
        name, word_class, word = line.split()
        words[name].setdefault(word_class, []).append(word)
    for dialect in DIALECTS:
        for name, render in (("vscode/{}.tmLanguage.json", textmate), ("{}.vim", vim)):
            path = folder / name.format(dialect.file_type)
            path.write_text(render(dialect, words[dialect.name]), encoding="utf-8")


if __name__ == "__main__":
    main()
