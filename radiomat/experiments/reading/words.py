"""What the words in a header, a title or a file name say about a curve."""

import re
from dataclasses import dataclass
from typing import Literal, TypeVar

from radiomat.materials import Mode

Deformation = Literal["stretch", "strain", "percent", "true-strain"]
StressKind = Literal["nominal", "true"]

PSI = 0.006894757293168361
MPA_PER_UNIT = {"Pa": 1e-6, "kPa": 1e-3, "MPa": 1.0, "GPa": 1e3, "psi": PSI, "ksi": 1000 * PSI, "bar": 0.1}
#: Longer text is a sentence, and nothing to search for the name of a column.
MAX_LABEL = 400

K = TypeVar("K")


def _word(pattern: str) -> str:
    return rf"(?<![^\W\d_])(?:{pattern})(?![^\W\d_])"


_UNITS = {
    **{unit: _word(unit.lower()) for unit in MPA_PER_UNIT},
    "Pa": _word(r"pa|pascals?|n ?/ ?m\^?2"),
    "kPa": _word(r"kpa|kilopascals?|kn ?/ ?m\^?2"),
    "MPa": _word(r"mpa|megapascals?|n ?[/_] ?mm\S?2?|mn ?/ ?m\^?2"),
    "psi": _word(r"psi|lbf? ?/ ?in\^?2"),
}
_STRESS = r"stress|spannung|contrainte|piola|cauchy|sigma|σ|" + _word("pk_?1|1st pk|p|p_?11?")
_STRETCH = r"stretch|streckung|lambda|λ|(?:extension|elongation|draw)[ _-]?ratio"
_STRAIN = r"strain|dehnung|elongation|allongement|d[eé]formation|epsilon|ε|" + _word("eps")
_TRUE = r"true|cauchy|wahr|vraie|hencky|logarithm|" + _word("log|ln")
_NOMINAL = r"nominal|engineering|technisch|nenn|piola|" + _word("eng|nom|pk_?1|1st pk")
_OTHER_STRESS = r"(?:second|2nd)[ _-]?p|biot|reduced|" + _word("pk_?2")
_NO_AXIS = r"modulus|energy|deviation|" + _word(r"rate|std|sd|error|lateral|transverse")
#: Testing machines also use these to say where a strain came from, as in "Tensile strain (Displacement)".
_RAW_SIGNAL = r"displacement|" + _word(r"time|zeit|force|kraft|load|weg|temp\w*|index|id")
_MODES: dict[Mode, tuple[str, str]] = {
    "uniaxial": (r"uni ?axial|einachsig|simple tension", "ut|uc"),
    "equibiaxial": (r"bi ?axial|equi ?bi", "et|eb|ebt|bt"),
    "pure_shear": (r"pure ?shear|planar", "ps"),
}


def _matching(patterns: dict[K, str], text: str) -> list[K]:
    return [key for key, pattern in patterns.items() if re.search(pattern, text)]


def units_in(text: str) -> list[str]:
    # Taking the names out first finds the unit in "StressMPa".
    words = re.sub("stress|sigma|σ", " ", text.lower())
    return _matching(
        _UNITS,
        re.sub(
            _word("k|m|g|kilo|mega|giga|milli|micro|hecto") + "[ _.-]+(?=pa|psi|bar|n ?/)", _squeezed, words
        ),
    )


def _squeezed(prefix: re.Match[str]) -> str:
    return prefix[0].rstrip(" _.-")


def says_true_stress(title: str) -> bool:
    return bool(re.search(r"true[\s_-]*(?:\S+[\s_-]+)?stress|cauchy|wahre spannung", title.lower()))


def says_compression(text: str) -> bool:
    words = _plain(text)
    return bool(re.search(r"(?<!in)compress|\buc\b", words)) and not re.search(r"tensi|\but\b", words)


def _plain(text: str) -> str:
    words = re.sub(r"[\W\d_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:MAX_LABEL]))
    return words.lower().replace("et al", "")


def modes_in(text: str, loosely: bool = True) -> set[Mode]:
    """The test modes that a text mentions. `loosely` also takes abbreviations, and "tension" for uniaxial."""
    words = _plain(text)
    if re.search(r"simple ?shear|volumetric|confined", words.replace("unconfined", "")):
        return set()
    modes = {
        mode
        for mode, (full, short) in _MODES.items()
        if re.search(full, words) or (loosely and re.search(rf"\b(?:{short})\b", words))
    }
    # "Tension" alone is uniaxial, but "planar tension" is not.
    pulled = re.search(r"\b(?:tensi(?:on|le)|compressi(?:on|ve))\b", words) and "shear" not in words
    return {"uniaxial"} if loosely and pulled and not modes else modes


@dataclass(frozen=True)
class Label:
    """The text above one column."""

    text: str

    def _has(self, pattern: str) -> bool:
        return bool(re.search(pattern, self.text[:MAX_LABEL].lower()))

    @property
    def names_an_axis(self) -> bool:
        return self._has(f"{_STRESS}|{_STRETCH}|{_STRAIN}")

    @property
    def axis(self) -> Literal["x", "y", "other"] | None:
        """Whether the column is deformation, stress or neither. None if the text does not tell."""
        if self._has(_NO_AXIS) or (self._has(_RAW_SIGNAL) and not self._has("stress|strain|stretch")):
            return "other"
        if self._has(_STRESS) or self.unit:
            return "other" if self._has(_OTHER_STRESS) else "y"
        if self._has(r"[(\[/_ ](?:in |)(?:mm|cm|m|in|inch|n|kn|lbf|s)\s*[)\]]?$") and not self._has(
            r"(mm|cm|m|in) ?[/_] ?\1"
        ):
            return "other"
        return "x" if self.deformation else None

    @property
    def deformation(self) -> Deformation | None:
        percent = self._has(r"%|per ?cent|prozent|pct")
        if self._has(_STRAIN) and self._has(_TRUE):
            return "true-strain"
        if percent:
            return "percent"
        return "stretch" if self._has(_STRETCH) else "strain" if self._has(_STRAIN) else None

    @property
    def is_unusual_strain(self) -> bool:
        """A measure of deformation that none of the four would read correctly."""
        scaled = self._has(r"%|per ?cent|pct") and self._has(f"{_TRUE}|{_STRETCH}")
        return scaled or self._has(r"green|lagrang|almansi|micro|μ|‰|mm ?/ ?m\b")

    @property
    def stress_kind(self) -> StressKind | None:
        return "true" if self._has(_TRUE) else "nominal" if self._has(_NOMINAL) else None

    @property
    def unit(self) -> str | None:
        units = units_in(self.text[:MAX_LABEL])
        return units[0] if len(units) == 1 and not self._has(r"10\^|1e\d|1000|[x×*] ?10") else None

    @property
    def has_unknown_unit(self) -> bool:
        rest = re.sub(rf"\((?:{_TRUE}|{_NOMINAL})\w*\.?\)", "", self.text[:MAX_LABEL].lower())
        return not self.unit and bool(
            re.search(r"[(\[/]|kg|dyn|pascal|(?:pa|bar|psi|psf|atm)\b", rest) or units_in(rest)
        )
