"""Takes the examples out of SuperCollider's installed help files."""
import re
from dataclasses import dataclass
from pathlib import Path

BLOCK = re.compile(r"^\s*code::[ \t]*\n(.*?)^\s*::", re.I | re.M | re.S)
COMMENT = r"//[^\n]*|/\*.*?\*/"
LITERAL = r""""(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\$\\?."""
TOKEN = re.compile(f"{COMMENT}|{LITERAL}|.", re.S)

# What would reach past the one server under test, or open the help browser.
OUTSIDE = re.compile(r"\b(MIDI[A-Z]\w*|HID|NetAddr|unixCmd|openOS|browse|\w*[hH]elp\w*)\b")
REWRITES = {
    r"\bServer\.(local|internal)\b": "Server.default",
    r"\b(s|Server\.default)\.(boot|quit|reboot)\b": "s",
    # A scope crashes scsynth when it is offline.
    r"\}\s*\.scope\b(\([^()]*\))?": "}.play",
    r"\.scope\b(\([^()]*\))?": "",
}


@dataclass(frozen=True)
class Example:
    line: int
    statements: list[str]
    """As a reader runs them, one after another: each a line, or lines within brackets."""


def statements_of(code: str) -> list[str]:
    for pattern, replacement in REWRITES.items():
        code = re.sub(pattern, replacement, code)
    statements: list[str] = []
    text, depth = "", 0
    for token in TOKEN.findall(code + "\n"):
        if token.startswith(("//", "/*")):
            continue
        text += token
        depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
        if token != "\n" or depth > 0 or not text.strip():
            continue
        goes_on = statements and (
            statements[-1].startswith("var ")
            or statements[-1][-1] in "+-*/,="
            or text.lstrip()[0] in ".+*/"
        )
        statements.append((statements.pop() + "\n" if goes_on else "") + text.strip())
        text, depth = "", 0
    return [each for each in statements if not OUTSIDE.search(each)]


def examples_of(page: Path) -> list[Example]:
    text = page.read_text()
    return [
        Example(text.count("\n", 0, block.start(1)) + 1, statements_of(block[1]))
        for block in BLOCK.finditer(text)
    ]
