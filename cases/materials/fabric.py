"""Whether a material is a fabric, which decides how many plies a pair such as `(0/90)` stands for."""

from ..files.layup import PlyForm
from .properties import Isotropic, Orthotropic

# A tape is several times as stiff along its fibres as across them.
_MOST_FOR_A_TAPE = 0.5
# A balanced weave is about as stiff along its weft as along its warp, and its crossing fibres leave it a small Poisson
# ratio. That sets it apart from a fibre-metal laminate, which has a metal's.
_LEAST_FOR_A_FABRIC = 0.8
_LARGEST_POISSON_RATIO_OF_A_FABRIC = 0.2


def ply_form(material: Isotropic | Orthotropic) -> PlyForm:
    """Whether a ply is tape or fabric, judged by its elastic constants. A sheet of metal or of Glare counts as tape."""
    if isinstance(material, Isotropic) or "glare" in (material.label or "").lower():
        return "tape"
    ratio = min(material.E1, material.E2) / max(material.E1, material.E2)
    if ratio >= _LEAST_FOR_A_FABRIC and material.nu12 <= _LARGEST_POISSON_RATIO_OF_A_FABRIC:
        return "fabric"
    return "tape" if ratio <= _MOST_FOR_A_TAPE else "either"
