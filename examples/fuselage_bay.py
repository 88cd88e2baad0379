"""A patched crack grows in a pressurised fuselage bay. How do a flat skin held flat and a free one compare with it?

The bay is the bundled `fuselage-bay`, whose K at a half length of 25 mm has a reference from CalculiX.
"""

from bondline import analytic, cases

bay = cases.load(cases.bundled()["fuselage-bay"])
K = analytic.solve(bay, "recommended").K_rms.item()
print(f"K_rms at 25 mm: {K:.2f} MPa√m, against {bay.reference[0].value[0]:.2f} from CalculiX")

# Each flight is one cycle of the cabin's pressure.
tables = {key: value for key, value in bay.to_dict().items() if key not in ("crack", "gauge", "reference")}
tables["load"]["stress_ratio"] = 0.0
law = {"type": "paris", "C": "1.5e-10 m/cycle", "m": 3.0}
growth = {"initial_half_length": 15.0, "final_half_length": 45.0, "law": law}
real = cases.from_dict(tables | {"kind": "crack-growth", "growth": growth})

# The same stresses in a flat sheet are all that a model with no structure can be given.
flat = {"skin.radius": None, "stiffener": None, "load.pressure": None, "load.sigma_y": 95.0, "load.sigma_x": 47.5}
skins = {
    "the real bay": real,
    "a flat skin, held flat": real.replace(flat | {"bending": "restrained"}),
    "a flat skin, free to bend": real.replace(flat),
}
for name, case in skins.items():
    life = analytic.solve(case, "recommended")
    print(f"Life in {name}: {life.life_cycles:,.0f} flights, against {life.bare_life_cycles:,.0f} with no patch")
