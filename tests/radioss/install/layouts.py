"""The documented layouts, with empty files in the place of the programs. Nothing here solves anything."""

import io
import zipfile

from radiomat.radioss.install import locate

MACHINE = locate.platform_name()
STARTER, ENGINE = f"exec/starter_{MACHINE}_gf", f"exec/engine_{MACHINE}_gf"
DATA = (
    "hm_cfg_files/config/cards.cfg",
    f"extlib/hm_reader/{MACHINE}/reader.so",
    f"extlib/h3d/lib/{MACHINE}/h3d.so",
)
RELEASE = (STARTER, ENGINE, f"{ENGINE}_ompi", f"{STARTER}_sp", f"{ENGINE}_sp", *DATA)


def lay_out(root, names=RELEASE):
    for name in names:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).touch(0o755)
    return root


def release_zip(names=RELEASE, more=()):
    """`more` holds pairs of a name or a ZipInfo, and its content."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in [*((f"OpenCourant/{name}", "") for name in names), *more]:
            archive.writestr(name, content)
    return data.getvalue()


def hide_solvers(monkeypatch, tmp_path):
    """Make this machine's own solvers invisible, and return the empty folder of installed ones."""
    for variable in locate.ROOT_VARIABLES:
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setenv("RADIOMAT_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setattr(locate, "IMAGE_ROOT", tmp_path / "opt" / "OpenCourant")
    return tmp_path / "data" / "solvers"
