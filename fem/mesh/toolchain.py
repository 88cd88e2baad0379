"""Whether gmsh can be loaded, and what to install if it cannot."""

import importlib

from ...cases import MissingDependencyError

# gmsh's Linux wheel links these even when it opens no window.
DEBIAN_PACKAGES = (
    "libfontconfig1", "libgl1", "libglu1-mesa", "libgomp1", "libopengl0", "libx11-6", "libxcursor1",
    "libxext6", "libxfixes3", "libxft2", "libxinerama1", "libxrender1", "zlib1g",
)  # fmt: skip
INSTALL_LIBRARIES = f"sudo apt-get update && sudo apt-get install -y {' '.join(DEBIAN_PACKAGES)}"


def require_gmsh() -> str:
    """Returns gmsh's version, or raises `MissingDependencyError` if it does not load."""
    try:
        gmsh = importlib.import_module("gmsh")
        gmsh.lib.gmshInitialize  # noqa: B018  # The module imports even when it finds no shared library.
    except (ImportError, OSError, AttributeError) as error:
        raise MissingDependencyError(
            f"the finite-element twins need gmsh, which cannot be loaded: {error}\n"
            "Install it with:\n    python -m pip install gmsh\n"
            f"On Debian or Ubuntu, install the libraries that it links with:\n    {INSTALL_LIBRARIES}\n"
            "The analytical models work without it, through `bondline solve`."
        ) from None
    return str(gmsh.__version__)
