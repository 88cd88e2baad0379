"""How patch stiffness and shape trade the crack's K against the skin's stress at the patch tip.

It calls the theory directly, with no case: one broadcast call covers the whole chart.
"""

import numpy as np

from bondline.analytic import plates

MODULUS, POISSON, THICKNESS, STRESS = 72400.0, 0.33, 1.6, 120.0  # MPa and mm
stiffness_ratio, aspect_ratio = np.meshgrid([0.5, 1.0, 1.5, 2.0], [0.5, 1.0, 2.0], indexing="ij")

metal = plates.isotropic_stiffness(MODULUS, POISSON)
inclusion = plates.elliptical_inclusion(
    skin_modulus=MODULUS,
    skin_poisson=POISSON,
    skin_thickness=THICKNESS,
    patch_stiffness=metal,
    patch_thickness=stiffness_ratio * THICKNESS,
    aspect_ratio=aspect_ratio,
    remote_stress=[0.0, STRESS, 0.0],
)
long = plates.long_crack(
    stress=inclusion.skin_stress[..., 1],
    skin_modulus=MODULUS,
    skin_thickness=THICKNESS,
    skin_stiffness=metal[1, 1] * THICKNESS,
    patch_stiffness=metal[1, 1] * THICKNESS * stiffness_ratio,
    adhesive_modulus=460.0,
    adhesive_thickness=0.127,
)

print("   S   length/width   long-crack K (MPa m^0.5)   stress at the tip (MPa)")
columns = stiffness_ratio, aspect_ratio, long.stress_intensity / np.sqrt(1000), inclusion.carried_stress[..., 1]
for row in zip(*(column.ravel() for column in columns), strict=True):
    print("{:4.1f} {:14.1f} {:26.2f} {:25.1f}".format(*row))
