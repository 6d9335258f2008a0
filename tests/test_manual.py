"""The manual's examples, run as they are written."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.DOTALL | re.MULTILINE
    )


@pytest.fixture(autouse=True)
def examples(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")


def test_the_tutorial_leads_from_curves_to_a_report(cli, tmp_path):
    (tmp_path / "drop.toml").write_text(blocks("tutorial.md", "toml")[0])
    for line in "".join(blocks("tutorial.md", "sh")).replace("\\\n", "").splitlines():
        program, *arguments = shlex.split(line)
        assert program == "radiomat"
        # Other tests use the other cores, and the solver's threads wait for each other by spinning.
        done = cli(*arguments, env={"OMP_WAIT_POLICY": "passive"})
    assert "my_rubber" in done.stdout
    assert "carroll" in done.stdout
    assert "A ball drops on a pad" in (tmp_path / "report" / "report.html").read_text()


def test_the_python_examples_run(tmp_path):
    # The first makes the runs that the report's example reads.
    for page in ("reference.md", "report.md", "models.md", "training.md"):
        (code,) = blocks(page, "python")
        done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
    assert (tmp_path / "report" / "report.html").is_file()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, _, anchor in (
        link.partition("#") for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text())
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]
