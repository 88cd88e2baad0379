"""A field at the nodes of a mesh, and the nodes that a line or a plane picks from it."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Mask
from ...errors import KeyProblem, suggest

# Six significant digits, as in CalculiX's results, round a coordinate by up to 5e-6 of itself.
_ROUNDING = 1e-5
# A node nearly lies on a cut if it misses by less than both of these shares: of the cut's size, and of the distance
# to the next node. No mesh has a true layer of nodes so close.
_NEAR_BY_SIZE, _NEAR_BY_SPACING = 1e-3, 0.02


class NodalField(NamedTuple):
    """One frame of one field, in the file's own units."""

    name: str
    points: Floats
    """The nodes' coordinates, as (nodes, 3)."""
    values: Floats
    """The field's values, as (nodes, components)."""
    components: tuple[str, ...]
    """The names of the components, if the file gives any."""
    origin: str
    """The file's format, and which of its frames this is."""

    def component(self, chosen: int | str | None) -> tuple[Floats, str]:
        """The values of one component, given by its name or by its number from 1; and words that say which it is."""
        count, names = self.values.shape[1], [name.lower() for name in self.components]
        if isinstance(chosen, str) and chosen.lower() in names:
            chosen = names.index(chosen.lower()) + 1
        if chosen is None and count == 1:
            chosen = 1
        if type(chosen) is not int or not 1 <= chosen <= count:
            mend = f" Or give its name. {suggest(str(chosen), self.components)}" if self.components else ""
            raise KeyProblem("component", f"{self.name} has {count} of them. Give one, counted from 1.{mend}")
        if count == 1:
            return self.values[:, 0], self.name
        return self.values[:, chosen - 1], f"{self.name}, component {self.components[chosen - 1] if names else chosen}"


def on_a_line(points: Floats, line: Floats, within: float | None) -> tuple[Mask, Floats]:
    """Which nodes lie between the two points of `line`, and how far along it each node is, from 0 to 1."""
    start, end = line
    length = float(np.linalg.norm(end - start))
    if not length:
        raise KeyProblem("line", "has no length. Give two different points.")
    share = np.clip((points - start) @ (end - start) / length**2, 0, 1)
    misses = points - start - share[:, None] * (end - start)
    # Each coordinate is rounded by itself, so a line far out along x may still run through a thin layer in z.
    allowed = 1e-6 * length + _ROUNDING * np.abs(line).max(axis=0)
    is_on = (np.abs(misses) <= allowed).all(axis=1)
    if np.count_nonzero(end - start) > 1:
        is_on |= np.linalg.norm(misses, axis=1) <= np.linalg.norm(allowed[end != start])
    return _nodes_on_a_cut("line", points, np.linalg.norm(misses, axis=1), is_on, length, within), share


def in_a_plane(points: Floats, z: float | None, within: float | None) -> Mask:
    """Which nodes lie at the height `z`. A plane mesh needs none."""
    heights, size = points[:, 2], float(np.ptp(points[:, :2], axis=0).max())
    round_off = _ROUNDING * np.abs(heights).max() + 1e-9 * size
    if z is None:
        if np.ptp(heights) > max(round_off, within or 0.0):
            raise KeyProblem("z", f"missing. The nodes lie from z = {heights.min():g} to {heights.max():g}. Give one.")
        return np.ones(len(points), bool)
    distances = np.abs(heights - z)
    return _nodes_on_a_cut("z", points, distances, distances <= max(round_off, 1e-4 * np.ptp(heights)), size, within)


def _nodes_on_a_cut(
    key: str, points: Floats, distances: Floats, is_on: Mask, size: float, within: float | None
) -> Mask:
    """The nodes on a cut. One that only just misses it may be meant or not, so the case must say, with `within`."""
    from scipy.spatial import KDTree

    if within is not None:
        is_on = distances <= within
    if not is_on.any():
        nearest = ", ".join(f"{each:g}" for each in points[distances.argmin()])
        raise KeyProblem(key, f"yields 0 points. The nearest node is at ({nearest}), in the file's own coordinates.")
    is_close = ~is_on & (distances < _NEAR_BY_SIZE * size)
    if within is None and is_close.any():
        spacing = KDTree(np.unique(points, axis=0)).query(points[is_close], k=2)[0][:, 1]
        misses = distances[is_close][distances[is_close] < _NEAR_BY_SPACING * spacing]
        if len(misses):
            raise KeyProblem(
                key,
                f"takes {is_on.sum():,} of the nodes, and only just misses {len(misses):,} more, by up to "
                f"{misses.max():.3g}. Give within = {1.1 * misses.max():.2g} to take those too, or "
                f"within = {(misses.min() + distances[is_on].max()) / 2:.2g} to leave them out.",
            )
    return is_on
