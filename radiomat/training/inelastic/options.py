"""What a user may choose about the inelastic parts of a fit."""

from typing import Annotated, Literal

from pydantic import Field

from radiomat.materials.model import MAX_BRANCHES
from radiomat.schema import Strict


class InelasticOptions(Strict):
    """`--maxwell`, `--mullins` and `--branches` of `radiomat train`."""

    maxwell: Annotated[int, Field(ge=0, le=MAX_BRANCHES)] | Literal["auto"] = 0
    mullins: bool = False
    #: Learnt branches have networks for their stiffening and their time. `auto` keeps them if they pay.
    branches: Literal["auto", "plain", "learnt"] = "auto"
