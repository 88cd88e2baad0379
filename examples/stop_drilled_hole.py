"""A crack at a fastener hole is stop-drilled and patched. What does each step do for the stress and for the life?

The case file is the bundled `stop-drilled-hole`. Its life is that of a new flaw on the far side of the stop-drill.
"""

from bondline import analytic, cases, validation

repair = cases.load(cases.bundled()["stop-drilled-hole"]).replace({"reference": None})
assert isinstance(repair, cases.CrackGrowth)

# The same repair at its peak load, before a new crack has started: the drill's rim has a stress and no K.
tables = {key: value for key, value in repair.to_dict().items() if key != "growth"}
tables |= {"kind": "patched-crack", "load": {"sigma_y": repair.load.sigma_y}}
drilled = cases.from_dict(tables | {"crack": tables["crack"] | {"length": repair.growth.initial_length}})
for label, case in (("no patch", drilled.replace({"patch": None, "adhesive": None})), ("patched", drilled)):
    stress = analytic.solve(case, "recommended").hole_edge_stress.item()
    print(f"Hoop stress at the stop-drill, {label}: {stress:.0f} MPa")

life = analytic.solve(repair, "recommended")
first, last = life.length.values[[0, -1]]
print(f"K at the peak load: {life.K_peak[0]:.2f} MPa√m at {first:.2f} mm, and {life.K_peak[-1]:.2f} at {last:.0f} mm")
print(f"Life: {life.life_cycles:,.0f} cycles, against {life.bare_life_cycles:,.0f} with no patch")
for band in validation.expected_error(repair, "recommended").values():
    print(band)
