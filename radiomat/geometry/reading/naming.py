"""Named sets that grow while a file is read. Names are the same whatever their letters' case."""

from pathlib import Path

from radiomat.arrays import Ints
from radiomat.errors import InputError
from radiomat.geometry.reading.contents import united

#: Sets may name other sets, so a short file could ask for any amount of work.
MAX_SET_MEMBERS = 200_000_000


class Sets:
    def __init__(self, path: Path) -> None:
        self._path, self._members = path, 0
        self._sets: dict[str, tuple[str, list[Ints]]] = {}

    def __contains__(self, name: str) -> bool:
        return name.casefold() in self._sets

    def add(self, name: str, members: Ints) -> None:
        self._members += members.size
        if self._members > MAX_SET_MEMBERS:
            raise InputError(
                f"{self._path}: its sets pass the limit of {MAX_SET_MEMBERS:,} members in all.\n"
                "Export the mesh with only the sets that the case uses."
            )
        self._sets.setdefault(name.casefold(), (name, []))[1].append(members[members >= 0])

    def get(self, name: str) -> Ints:
        """The members in rising order; none if there is no such set."""
        pieces = self._sets.get(name.casefold(), (name, []))[1]
        pieces[:] = [united(pieces)]
        return pieces[0]

    def names(self) -> list[str]:
        return [name for name, _ in self._sets.values()]

    def filled(self) -> dict[str, Ints]:
        """The sets that have a name and members."""
        return {name: members for name in self.names() if name and len(members := self.get(name))}
