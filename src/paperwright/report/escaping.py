"""Text, made safe to typeset with no more than LaTeX's own fonts and commands."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache

from paperwright.pipeline.files import UserError

MATHEMATICS = re.compile(r"(\\\(.*?\\\))", re.S)  # written \(so\); a dollar sign is only ever text


def _pairs(table: str) -> dict[str, str]:
    words = table.split()
    return dict(zip(words[::2], words[1::2], strict=True))


_SYMBOLS = _pairs(r"""
    ≥ \ge  ≤ \le  ≈ \approx  ± \pm  ∓ \mp  × \times  ÷ \div  · \cdot  ≠ \ne  ∼ \sim  ≡ \equiv  ∝ \propto
    → \to  ← \leftarrow  ↔ \leftrightarrow  ⇒ \Rightarrow  ∈ \in  ∉ \notin  ⊂ \subset  ∪ \cup  ∩ \cap
    ∑ \sum  ∏ \prod  ∫ \int  ∂ \partial  ∇ \nabla  √ \surd  ∞ \infty  ℓ \ell  ≪ \ll  ≫ \gg  ⟨ \langle
    ⟩ \rangle  ‖ \|  < <  > >  | |  − -  ′ '  ° ^\circ  µ \mu  ϵ \epsilon  ε \varepsilon  ϕ \phi  φ \varphi
    ϑ \vartheta  ς \varsigma
""")
_TEXT = {character: "\\" + character for character in "&%$#_{}"} | _pairs(r"""
    \ \textbackslash{}  ~ \textasciitilde{}  ^ \textasciicircum{}  “ ``  ” ''  ‘ `  ’ '  – --  — ---
    ß \ss{}  ø \o{}  Ø \O{}  ł \l{}  Ł \L{}  æ \ae{}  Æ \AE{}  œ \oe{}  Œ \OE{}  ı \i{}  § \S{}  … \dots{}
    † \dag{}  £ \pounds{}  € \texteuro{}  © \copyright{}
""")
_ACCENTS = _pairs("""
    \u0300 `  \u0301 '  \u0302 ^  \u0303 ~  \u0304 =  \u0306 u  \u0307 .  \u0308 "  \u030a r  \u030b H
    \u030c v  \u0323 d  \u0327 c
""")
# LaTeX has no commands for the Greek letters that look like Latin ones.
_LIKE_LATIN = _pairs("""
    Alpha A  Beta B  Epsilon E  Zeta Z  Eta H  Iota I  Kappa K  Mu M  Nu N  Omicron O  Rho P  Tau T  Chi X
    omicron o
""")


def _symbol(character: str) -> str | None:
    """In mathematics."""
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, "")):
        name = greek[2].replace("LAMDA", "LAMBDA")
        name = name.lower() if greek[1] == "SMALL" else name.capitalize()
        return _LIKE_LATIN.get(name, f"\\{name}") if "Α" <= character <= "ω" else None
    kind = unicodedata.decomposition(character).partition(" ")[0]
    plain = unicodedata.normalize("NFKD", character)
    if kind in ("<super>", "<sub>") and re.fullmatch(r"[0-9a-z+\N{MINUS SIGN}]", plain):
        return ("^" if kind == "<super>" else "_") + _SYMBOLS.get(plain, plain)
    return None


@cache
def _in_text(character: str) -> str | None:
    if character in _TEXT:
        return _TEXT[character]
    if symbol := _symbol(character):
        return f"${symbol}$"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isspace():
        return " "
    has_usable_marks = not marks or (base.isalpha() and set(marks) <= _ACCENTS.keys())
    if not (base.isascii() and base.isprintable() and has_usable_marks):
        return None
    for mark in marks:
        base = rf"\{_ACCENTS[mark]}{{{base}}}"
    return base


def _in_mathematics(character: str) -> str | None:
    return character if character.isascii() else (symbol := _symbol(character)) and f"{symbol} "


def _mended(formula: str) -> str:
    """Escape what TeX would not print, unless it is escaped already; and join a run such as ^- ^6."""
    special = "%#$" if r"\begin" in formula else "%#$&"
    formula = re.sub(rf"(\\.)|([{special}])", lambda found: found[1] or rf"\{found[2]}", formula)
    return re.sub(r"([_^])\S (?:\1\S )+", lambda run: f"{run[1]}{{{run[0][1::3]}}}", formula)


def escape(text: str) -> str:
    """Make any text safe to typeset, such as a file's name. A character that LaTeX lacks is numbered."""
    return "".join(_in_text(each) or f"[U+{ord(each):04X}]" for each in unicodedata.normalize("NFC", text))


def to_latex(text: str) -> str:
    r"""Typeset an author's text, with its mathematics between \( and \). Refuse what cannot be typeset."""

    def converted(part: str, convert: Callable[[str], str | None]) -> str:
        if unknown := [each for each in part if convert(each) is None]:
            name = unicodedata.name(unknown[0], "an unnamed character")
            raise UserError(
                rf"LaTeX cannot typeset {unknown[0]!r} ({name}) in {text!r}. "
                r"Leave it out, or write a command for it between \( and \)"
            )
        return "".join(str(convert(each)) for each in part)

    parts = MATHEMATICS.split(unicodedata.normalize("NFC", text))
    for formula in parts[1::2]:
        braces = re.sub(r"\\.|[^{}]", "", formula)
        while "{}" in braces:
            braces = braces.replace("{}", "")
        if braces:
            raise UserError(f"the braces of {formula} do not match, in {text!r}")

    if any(r"\(" in part for part in parts[::2]):
        raise UserError(rf"a \( has no \) in {text!r}")
    return "".join(
        _mended(converted(part, _in_mathematics)) if index % 2 else converted(part, _in_text)
        for index, part in enumerate(parts)
    )
