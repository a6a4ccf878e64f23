"""What a spreadsheet shows for a cell with a format of its own: 8 as `"PZ"\\-000` is PZ-008."""

from __future__ import annotations

import re
from functools import lru_cache

_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|(?i:general)|[eE][-+]|.', re.DOTALL)
_DIGITS = ("0", "#", "?")


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[list[str]]:
    """For positive numbers, negative ones, zero and text."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format[:255]):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append("@" if token.lower() == "general" else token)
    return sections


def _literal(token: str) -> str:
    if token[0] in '"\\':
        return token[1:].removesuffix('"') if token[0] == '"' else token[1:]
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    return "" if token[0] in "[_*" and len(token) > 1 else token


def shown_text(text: str, number_format: str) -> str:
    tokens = _sections(number_format)[-1]
    if "@" not in tokens or "@" not in number_format:
        return text
    return "".join(text if token == "@" else _literal(token) for token in tokens).strip()


def shown_number(number: float, number_format: str) -> str | None:
    """None where the format is that of a percentage, a fraction or a power of ten."""
    sections = _sections(number_format)
    index = 1 if number < 0 and len(sections) > 1 else 2 if number == 0 and len(sections) > 2 else 0
    tokens = sections[index]
    if any(token in ("%", "e+", "e-", "E+", "E-") for token in tokens) or ("/" in tokens and "?" in tokens):
        return None
    point = tokens.index(".") if "." in tokens else len(tokens)
    whole, part = ([n for n in places if tokens[n] in _DIGITS] for places in (range(point), range(point, len(tokens))))
    digits, _point, decimals = f"{abs(number):.{len(part)}f}".partition(".")
    digits = digits.lstrip("0").zfill(sum(tokens[n] == "0" for n in whole))
    decimals = decimals.rstrip("0").ljust(sum(tokens[n] == "0" for n in part), "0")
    shown = [repr(abs(float(number))).removesuffix(".0") if one == "@" else _literal(one) for one in tokens]
    for n in (n for n, token in enumerate(tokens) if token in (*_DIGITS, ",") and (whole or part)):
        shown[n] = ""  # and no thousands marks, which are no part of a name
    for n in reversed(whole):
        shown[n], digits = (digits, "") if n == whole[0] else (digits[-1:], digits[:-1])
    for n, digit in zip(part, decimals, strict=False):
        shown[n] = digit
    if part:
        shown[point] = digits + "." * bool(decimals)
    return ("-" * (number < 0 and index == 0) + "".join(shown)).strip()
