"""The hosts of `export --to`. Each has a module here."""

from radiomat.export.targets import abaqus_card, calculix, lsdyna_card, radioss_card, umat, vumat
from radiomat.export.targets.host import Host

HOSTS: dict[str, Host] = {
    "radioss-card": radioss_card.HOST,
    "abaqus-card": abaqus_card.HOST,
    "lsdyna-card": lsdyna_card.HOST,
    "umat": umat.HOST,
    "vumat": vumat.HOST,
    "calculix": calculix.HOST,
}
