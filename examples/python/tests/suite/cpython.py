"""What CPython says of Python files, for the tests and the benchmark.

trees FOLDER          for each file: its path, and its tree as `src/print.rs` writes it, or `refused`
copies FOLDER COUNT   copies with one token deleted, inserted or replaced: the path, the bytes that
                      change, the text that takes their place, and the line of the error, or 0
"""

import ast
import io
import itertools
import random
import re
import struct
import sys
import tokenize
import types
import warnings
from collections.abc import Iterator
from pathlib import Path

ESCAPES: dict[int, str] = {byte: f"\\x{byte:02x}" for byte in range(256) if not 32 <= byte < 127}
ESCAPES |= {9: "\\t", 10: "\\n", 13: "\\r", 34: '\\"', 39: "\\'", 92: "\\\\"}
# These say nothing of the syntax.
LEFT_OUT = ("type_comment", "kind")


def constant(value: object) -> str:
    match value:
        case None | bool() | types.EllipsisType():
            return str(value)
        case int():
            return hex(value)
        case float():
            return "f" + struct.pack(">d", value).hex()
        case complex():
            return "j" + struct.pack(">d", value.imag).hex()
        case bytes():
            return 'b"' + value.decode("latin-1").translate(ESCAPES) + '"'
        case _:
            return constant(re.sub("[\ud800-\udfff]", "\ufffd", str(value)).encode())[1:]


def printed(node: object) -> str:
    match node:
        case list():
            return "[ " + "".join(map(printed, node)) + "] "
        case ast.Constant() | ast.MatchSingleton():
            return f"({type(node).__name__} {constant(node.value)} ) "
        case ast.AST():
            fields = (getattr(node, name) for name in node._fields if name not in LEFT_OUT)
            return f"({type(node).__name__} " + "".join(map(printed, fields)) + ") "
        case _:
            return f"{node} "


def error_line(source: bytes | str) -> int:
    try:
        ast.parse(source)
    except SyntaxError as error:
        return error.lineno or 1
    except (ValueError, MemoryError, RecursionError):
        return 1
    return 0


def spans(text: str) -> Iterator[tuple[int, int]]:
    """Those of the tokens that have text on a line, in characters."""
    starts = [0, *itertools.accumulate(map(len, io.StringIO(text, newline="").readlines()))]
    for token in tokenize.generate_tokens(io.StringIO(text, newline="").readline):
        if token.string.strip() and token.type != tokenize.COMMENT:
            yield starts[token.start[0] - 1] + token.start[1], starts[token.end[0] - 1] + token.end[1]


def copies(paths: list[Path], count: int) -> None:
    chance = random.Random(19)
    sound = [path for path in paths if path.read_bytes().isascii() and not error_line(path.read_bytes())]
    texts = {path: path.read_bytes().decode() for path in sound}
    tokens = {path: list(spans(text)) for path, text in texts.items()}
    for path in sorted(chance.choices([path for path in sound if tokens[path]], k=count)):
        text, (start, end), other = texts[path], chance.choice(tokens[path]), chance.choice(tokens[path])
        word = text[other[0] : other[1]]
        end, word = chance.choice([(end, ""), (start, word + " "), (end, f"{word} ")])
        print(path, start, end, word.encode().hex(), error_line(text[:start] + word + text[end:]), sep="\t")


def main() -> None:
    warnings.simplefilter("ignore")
    sys.setrecursionlimit(100_000)
    paths = sorted(path for path in Path(sys.argv[2]).rglob("*.py") if path.is_file())
    if sys.argv[1] == "copies":
        return copies(paths, int(sys.argv[3]))
    for path in paths:
        source = path.read_bytes()
        print(path, "refused" if error_line(source) else printed(ast.parse(source).body), sep="\t")


main()
