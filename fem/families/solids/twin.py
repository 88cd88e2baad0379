"""`fe-solid`, for each kind of case that has a model in three dimensions."""

import numpy as np
import xarray as xr

from ....cases import PatchedCavity, PatchedCrack, PullOff, features
from ....cases.kinds.plates import PlateCase
from ....cases.materials.properties import ASSUMED_POISSON_RATIO, Isotropic
from ....cases.results import bending
from ....cases.results import plate_quantities as q
from ....cases.results.notices import Notice
from ....cases.results.quantities import dataset
from ...catalogue import TWINS
from ...mesh import snapshot
from ..plates.crack import each_crack
from ..pull_off import rod
from . import front, stresses
from .repair import Solids

_OF_PLATES = {features.TAPER, features.SHEAR, features.NEIGHBOUR, features.DISBOND, features.ADHEREND_SHEAR}
_ASSUMED = Notice(
    "assumed-poisson-ratio",
    f"adhesive.material.nu: missing, so the typical {ASSUMED_POISSON_RATIO:g} is assumed for the solid adhesive.",
)
_SHUT = Notice("crack-shut", "a crack is pressed shut, and contact is not modelled. Its faces overlap.", q.AT_THE_CRACK)


def _lacks_poisson_ratio(case: PlateCase) -> bool:
    return case.adhesive.material.E is None and case.adhesive.material.nu is None


def _completed(case: PlateCase) -> PlateCase:
    return case.replace({"adhesive.material.nu": ASSUMED_POISSON_RATIO}) if _lacks_poisson_ratio(case) else case


def _unsupported_reason(case: PullOff | PlateCase) -> str | None:
    if isinstance(case, PullOff):
        return rod.unsupported_reason(case)
    if case.bends and (reason := bending.unsupported_for_all(case) or bending.unsupported_for_buckling(case)):
        return reason
    if not isinstance(case.skin.material, Isotropic):
        return "skin.material: a solid skin must be isotropic. Give E and nu."
    return None if _lacks_poisson_ratio(case) else case.adhesive.material.missing_for_continuum()


@TWINS.register(
    "fe-solid",
    summary="In three dimensions: the skin, adhesive and plies of a patched plate; or the rod of a pull-off test",
    gives={
        "pull-off": rod.GIVES,
        "patched-plate": stresses.UNDAMAGED,
        "patched-crack": (*stresses.UNDAMAGED, *front.GIVES, *stresses.OVER_THE_CRACK),
        "patched-cavity": (*stresses.UNDAMAGED, *stresses.AT_THE_CAVITY),
    },
    assumptions=(
        "Plates: layers of their real sizes, a straight front through the skin and the adhesive, and no contact. The "
        "adhesive expands with the skin, and outside a cavity its mean shear through its thickness yields at "
        "yield_shear. A skin that is held flat slides on its unpatched face. Large deflection is von Kármán's. K is "
        f"√(EG), and the faces' motion near the front shares it out. Pull-off: {rod.ASSUMPTIONS}"
    ),
    unsupported_reason=_unsupported_reason,
    supports=features.BENDING_PLATE | features.GRIPS | _OF_PLATES,
)
def three_dimensional(case: PullOff | PlateCase, coarseness: float) -> xr.Dataset:
    if isinstance(case, PullOff):
        return rod.solve(case, coarseness)
    warnings, case = [_ASSUMED] if _lacks_poisson_ratio(case) else [], _completed(case)
    solids = Solids(case, coarseness)
    state, caption = solids.solved(), "the undamaged skin"
    values, unknowns = stresses.undamaged(solids, state), state.size
    if case.bends:
        warnings += solids.warnings(state)
    if isinstance(case, PatchedCrack):
        by_crack, state, unknowns = each_crack(case, front.Front(solids, case).cracked)
        values, caption = (
            values | by_crack | stresses.over_the_crack(solids, state),
            "the repair with its longest crack",
        )
        if case.bends:
            faces = bending.intensities(values[bending.K_MEMBRANE], values[bending.K_BENDING])
            warnings += bending.contact_warnings(faces | values, case.skin.full_thickness)
        elif np.min(values[front.K]) < 0:
            warnings.append(_SHUT)
    elif isinstance(case, PatchedCavity):
        solids = Solids(case, coarseness, has_cavity=True)
        state, caption = solids.solved(None, **solids.layout.damage()), "the repair with its cavity"
        values, unknowns = values | stresses.at_the_cavity(solids, case, state), state.size
    maps = snapshot(state.mesh, stresses.maps(solids, state), caption, solids.window(state.mesh))
    return dataset(case, values, warnings).assign(maps).assign_attrs(maps.attrs, unknowns=unknowns)
