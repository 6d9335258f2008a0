"""The starter's side of the library. It may end the process, so a child calls it."""

import json
import subprocess
import sys

import pytest

from radiomat.materials import load_model, shear_modulus
from radiomat.radioss.cards.fields import line
from radiomat.radioss.cards.material import material_card
from radiomat.units import Units

READ_CARD = """
import ctypes as c, json, sys
uparam, parmat = (c.c_double * 9)(), (c.c_double * 9)()
number = lambda value: c.byref(c.c_int(value))
c.CDLL(sys.argv[1]).st_lecm99_(number(99), b"part   ", number(4), number(int(sys.argv[2])), uparam, number(9),
    number(0), number(0), number(0), number(1), number(0), parmat)
print(json.dumps([uparam[:2], parmat[:3]]))
"""


@pytest.fixture
def read_card(varied_library, tmp_path):
    def read(data_line, user_number=1):
        (tmp_path / "SIpart_0099.scr").write_text(data_line + "\n")
        command = [sys.executable, "-S", "-c", READ_CARD, varied_library.path, str(user_number)]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    return read


def test_a_card_in_si_units_gives_the_elastic_constants_in_pascals(varied_library, read_card, tmp_path):
    card = material_card(varied_library.materials[0], units=Units.named("kg", "m", "s"))
    uparam, (bulk, young, poisson) = json.loads(read_card(card.splitlines()[-1]).stdout)
    assert uparam == pytest.approx([30e6, 1e6])
    assert bulk == pytest.approx(young / (3 * (1 - 2 * poisson))) == pytest.approx(30e6)
    assert young / (2 * (1 + poisson)) == pytest.approx(1e6 * shear_modulus(load_model("carroll")))
    assert "carroll" in (tmp_path / "SOpart_0099.scr").read_text()


@pytest.mark.parametrize("data_line", ["45", "              4.5D+1\r", line(45.0, 0.0, 0.0)])
def test_the_bulk_modulus_alone_is_enough(read_card, data_line):
    assert json.loads(read_card(data_line).stdout)[0] == [45, 1]


@pytest.mark.parametrize(
    ("data_line", "user_number", "cause"),
    [
        (line(30.0), 99, "no law for this"),
        (line(-30.0), 1, "must be positive"),
        ("30,5", 1, "not a number"),
        ("30 1", 1, "20 columns"),
        (line(30.0, 1.0, 123456789.0), 1, "another law"),
    ],
)
def test_a_wrong_card_ends_the_starter_with_its_cause(read_card, data_line, user_number, cause):
    done = read_card(data_line, user_number)
    assert done.returncode == 2
    assert cause in done.stderr
