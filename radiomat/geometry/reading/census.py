"""Counts of a file's solids that owe nothing to its reader, so that a reader cannot lose any in silence."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from radiomat.errors import InputError

_LINES = re.IGNORECASE | re.MULTILINE


def compare(read: int, counted: int, path: Path) -> None:
    if read != counted:
        raise InputError(
            f"{path}: it lists {counted:,} solid elements, but {read:,} could be read.\n"
            "Check that it is complete. If so, export it again, or in another format such as .inp or .msh."
        )


def matches(pattern: str, text: str) -> int:
    return sum(1 for _ in re.finditer(pattern, text, _LINES))


def _starred(text: str, comments: str) -> Iterator[tuple[str, str]]:
    """Each keyword line in capitals and with no blanks, and the text under it."""
    plain = re.sub(comments, "", text, flags=re.MULTILINE)
    for block in re.split(r"^[ \t]*\*", plain, flags=re.MULTILINE)[1:]:
        head, _, body = block.partition("\n")
        yield re.sub(r'[\s"]', "", head.upper()), body


def abaqus_solids(text: str) -> int:
    """The numbers under each solid *Element, over those of one element, for each instance of its part."""
    solids: Counter[str] = Counter()
    instances: Counter[str] = Counter()
    part = ""
    for head, body in _starred(text, r"\*\*.*"):
        continued = re.match(r"(?:[ \t]*[A-Za-z][A-Za-z ]*=.*\n)*", body)
        assert continued
        options = head + re.sub(r'[\s"]', "", continued[0].upper())
        named = re.search(r",(?:PART|NAME)=([^,]*)" if head.startswith("PART") else r",PART=([^,]*)", options)
        if head.startswith("PART,") and named:
            part = named[1]
        elif head.startswith(("INSTANCE,", "ENDPART")):
            part = ""
            instances.update(named.groups() if named else ())
        elif head.startswith("ELEMENT,") and (
            kind := re.search(r",TYPE=(?:D|DC|Q)?C?3D(\d\d?)[A-Z]*(,|$)", options)
        ):
            numbers = matches(r"(?<![\d.])0*[1-9][\d.]*(?:e[-+]?\d+)?", body[continued.end() :])
            solids[part] += math.ceil(numbers / (int(kind[1]) + 1))
    return sum(count * (instances[part] if part and instances else 1) for part, count in solids.items())


def dyna_solids(text: str) -> int:
    """The lines under each *ELEMENT_SOLID of one file, over those of one element."""
    count = 0
    for head, body in _starred(text, r"^[ \t]*\$.*\n"):
        if re.match(r"END\b", head):
            break
        if head.startswith("ELEMENT_SOLID") and (first := re.search(r"^.*\d.*", body, re.MULTILINE)):
            body = re.sub(r"(?m)^((?:[^,\n]*,){10} *[1-9]\d*,) *\n(?:.*, *\n)*.*", r"\1", body)
            extra = 2 * ("ORTHO" in head) + ("DOF" in head)
            lines = body.strip().count("\n") + 1 if extra else matches(r"^[ \t,]*[^\s,]", body)
            numbers = re.findall(r"\d{1,10}", re.sub(r"[ ,]0\b", "", first[0]))
            node_lines = 0 if len(numbers) > 2 else 3 if "_H27" in head else 2 if "_H20" in head else 1
            count += math.ceil(lines / (1 + node_lines + extra))
    return count


def nastran_solids(text: str, whole: bool = False) -> int:
    bulk = text if whole else re.split(r"^[ \t]*ENDDATA", text, maxsplit=1, flags=_LINES)[0]
    return matches(r"^[ \t]*C(?:TETRA|PYRAM?|PENTA|HEXA)\b", bulk)
