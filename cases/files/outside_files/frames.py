"""Choosing among the several sets of results that one file can hold. No choice is ever made in silence."""

from collections.abc import Sequence

from ...errors import KeyProblem, suggest

_MOST_LISTED = 8


def choose_frame(labels: Sequence[str], frame: int | None) -> tuple[int, str]:
    """The position of the frame that a case asks for, and words that say which it is.

    `labels` describe the file's frames in its own terms, such as a step and a time. They may be empty.
    """
    if frame is None and len(labels) == 1:
        return 0, labels[0]
    if frame is not None and frame <= len(labels):
        label = labels[frame - 1]
        return frame - 1, f"frame {frame} of {len(labels)}" + (f" ({label})" if label else "")
    listed = [f"{number} ({label})" if label else str(number) for number, label in enumerate(labels, start=1)]
    if len(listed) > _MOST_LISTED:
        listed[_MOST_LISTED - 2 : -1] = ["…"]
    held = "one frame" if len(labels) == 1 else f"{len(labels)} frames"
    raise KeyProblem("frame", f"the file holds {held} of these results. Give one of: {', '.join(listed)}.")


def choose_region(regions: Sequence[str], region: str | None) -> str:
    """The part or the set that a case asks for, as the file spells it. A region with no name is empty."""
    known = {name.lower(): name for name in regions}
    if region is None and len(known) == 1:
        return regions[0]
    if region is None:
        raise KeyProblem("region", f"the file holds these results for {' and '.join(known.values())}. Name one.")
    if region.lower() not in known:
        mend = suggest(region, known.values()) if any(known) else "It names no parts or sets, so remove the key."
        raise KeyProblem("region", f"the file has no results for {region!r}. {mend}")
    return known[region.lower()]
