import pytest

from radiomat.errors import InputError
from radiomat.materials import load_model
from radiomat.radioss.userdeck import prepare_deck
from radiomat.userlib import Material
from tests.radioss.userdeck.deck_text import (
    Cube,
    begin,
    card,
    elastic,
    engine,
    group,
    part,
    row,
    solid,
    write_deck,
)
from tests.radioss.userdeck.rubber_cards import rubber_cards
from tests.radioss.userdeck.sheets import shell, square

CARROLL = Material(load_model("carroll"))
PLAIN = {"material": elastic(3), "property": solid(1), "part": part(1, 1, 3), "mesh": str(Cube(1))}
SHELLS = {"property": shell(1), "mesh": str(square(1, "SHELL"))}


def preload(members):
    section = card("/SECT/8", "bolt", row(0), "bolt", row(9))
    return card("/PRELOAD/1", "bolt", row(8)) + section + members


REFUSED = {
    r"shells \(/SHELL\)": {"mesh": card("/SHELL/1", row(1, 1, 2, 3, 4))},
    "twenty-node bricks": {"mesh": card("/BRIC20/1", row(1), row(2), row(3))},
    "fewer than eight nodes": {"mesh": card("/BRICK/1", row(1, 1, 2, 3, 4))},
    "/PROP/TSHELL/1": {"property": card("/PROP/TSHELL/1", "thick", row(15))},
    "Isolid 12": {"property": solid(1, isolid=12)},
    "Isolid 16": {"property": solid(1, isolid=0), "more": card("/DEF_SOLID", row(16))},
    "Inpts 333": {"property": solid(1, isolid=14, inpts=333)},
    "Itetra4 10": {"property": solid(1, itetra4=10), "mesh": str(Cube(1, "TETRA4"))},
    "Isolid 24 and Icpre 2": {"property": solid(1, icpre=2)},
    "Icpre -2 from /DEF_SOLID": {"more": card("/DEF_SOLID", row(0, 0, -2))},
    "Itetra4 3 in a deck with /TETRA10": {
        "property": solid(1, itetra4=3),
        "mesh": f"{Cube(1, 'TETRA4')}{Cube(2, 'TETRA10')}",
    },
    "Iale 1": {"property": solid(1, iale=1)},
    "Ndir 2": {"property": solid(1) + row(2, 5) + "\n"},
    "/DEF_SOLID has Ismstr -2": {"more": card("/DEF_SOLID", row(0, -2))},
    "/FAIL/MULLINS_OR/3 .* error 1769": {"more": card("/FAIL/MULLINS_OR/3", row(2.0, 0.1, 0.1))},
    "/FAIL/USER1/3": {"more": card("/FAIL/USER1/3", row(1.0))},
    "/VISC/LPRONY/3 has Form 1": {
        "material": rubber_cards(3)["LAW42"],
        "more": card("/VISC/LPRONY/3", row(1)),
    },
    "/PENTA6 and Isolid 17": {"property": solid(1, 17), "mesh": str(Cube(1, "PENTA6"))},
    "Ishell 1, under which the solver passes no": {"property": shell(1, 0), "mesh": str(square(1, "SHELL"))},
    "Ish3n 30": {"property": shell(1, ish3n=30), "mesh": str(square(1, "SH3N"))},
    "Ithick -2": SHELLS | {"more": card("/DEF_SHELL", row(0, 0, -2))},
    "/VISC/PRONY/3 .* shells": SHELLS | {"more": card("/VISC/PRONY/3", row(1))},
    "/INISHE/STRS_F": SHELLS | {"more": card("/INISHE/STRS_F", row(1000, 3))},
    "/EREF/SHELL/1": SHELLS | {"more": card("/EREF/SHELL/1", "state")},
    "/THERM_STRESS/MAT/3": {"more": card("/THERM_STRESS/MAT/3", row(1))},
    "layer of material 3": {"more": card("/PLY/9", "ply", row(3, 0.1))},
    "/MAT/USER02/4 needs a user library": {"more": card("/MAT/USER02/4", "theirs", row(1.0), row(1.0))},
    "/XREF/1": {"property": solid(1, 17), "more": card("/XREF/1", "state", row(0))},
    "/INIBRI/STRESS": {"more": card("/INIBRI/STRESS", row(1000, 0, 1.0))},
    "/PRELOAD/1": {"more": preload(group("/GRBRIC/BRIC/9", [1000]))},
    "/IMPLICIT": {"more": "/IMPLICIT\n"},
    r"no material 3.\nIts materials are 4 \(LAW1, 'elastic'\)": {"material": elastic(4)},
    "no element has material 3": {"part": part(1, 1, 4)},
    "defined a second time": {"more": elastic(3)},
    "property 2, which the deck lacks": {"part": part(1, 2, 3)},
    "--density model": {"material": elastic(3, density=0.0)},
    "/UNIT/7": {"material": elastic("3/7")},
    "not with tabs": {"part": card("/PART/1", "part", "1\t3")},
    "no /PARAMETER defines &M": {"part": part(1, 1, "&M")},
}


@pytest.mark.parametrize("words", REFUSED)
def test_a_swap_is_refused_by_name_and_leaves_nothing(words, tmp_path):
    deck = write_deck(tmp_path, *(PLAIN | REFUSED[words]).values())
    with pytest.raises(InputError, match=words) as refusal:
        prepare_deck(deck, tmp_path / "run", {3: CARROLL})
    assert str(refusal.value).startswith(str(deck))
    assert not (tmp_path / "run").exists()
    assert prepare_deck(deck, tmp_path / "run", {}).changes == []


@pytest.mark.parametrize("switch", ["/DT/BRICK/CST", "/DT/BRICK/CST/0", "/DT1/BRICK/CST/1", "/IMPL/NONLIN"])
def test_engine_switches_are_refused(switch, tmp_path):
    deck = write_deck(tmp_path, *PLAIN.values(), engine_text=engine(1.0, switch, "0.9 1e-3"))
    with pytest.raises(InputError, match=f"test_0001.rad, line 6: {switch} "):
        prepare_deck(deck, tmp_path / "run", {3: CARROLL})


def test_an_old_format_is_refused(tmp_path):
    head = card("/BEGIN", "old", row(90), "/UNIT/MASS/Mg", "/UNIT/LENGTH/mm", "/UNIT/TIME/s")
    deck = write_deck(tmp_path, *PLAIN.values(), head=head)
    with pytest.raises(InputError, match="format version 90"):
        prepare_deck(deck, tmp_path / "run", {3: CARROLL})
    assert prepare_deck(deck, tmp_path / "run", {}).end_time_ms == 1000


def test_an_unknown_unit_is_named_with_its_line(tmp_path):
    deck = write_deck(tmp_path, head=begin(("lb", "mm", "ms")))
    with pytest.raises(InputError, match="line 6: 'lb' is not a unit of mass"):
        prepare_deck(deck, tmp_path / "run", {})


def test_what_concerns_other_parts_is_not_refused(tmp_path):
    others = [
        *(elastic(4), part(2, 2, 4), card("/PROP/SHELL/2", "shell", row(24))),
        *(card("/SHELL/2", row(1, 1, 2, 3, 4)), card("/FAIL/TENSSTRAIN/4", row(1.0))),
        *(card("/INIBRI/STRESS", row(77, 0, 1.0)), preload(group("/GRBRIC/PART/9", [2]))),
    ]
    switches = engine(1.0, "/DT/NODA/CST", "0.9 1e-3", "#/DT/BRICK/CST")
    deck = write_deck(tmp_path, *PLAIN.values(), *others, engine_text=switches)
    assert len(prepare_deck(deck, tmp_path / "run", {3: CARROLL}).changes) == 3
