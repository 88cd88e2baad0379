"""Install the system libraries that gmsh's wheel links with, if gmsh does not load without them."""

import importlib.util
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence

from bondline.cases import MissingDependencyError
from bondline.fem.mesh.toolchain import DEBIAN_PACKAGES, require_gmsh


def gmsh_problem() -> str:
    try:
        require_gmsh()
    except MissingDependencyError as error:
        return str(error)
    return ""


def install(packages: Sequence[str], purpose: str) -> None:
    # Without a terminal, sudo must fail rather than wait for a password.
    as_root = [] if os.geteuid() == 0 else ["sudo"] if sys.stdin.isatty() else ["sudo", "-n"]
    if not all(shutil.which(program) for program in (*as_root[:1], "apt-get")):
        return
    print(f"Installing {purpose}.", flush=True)
    for command in (["update"], ["install", "-y", "--no-install-recommends", *packages]):
        subprocess.run([*as_root, "apt-get", "-qq", *command], check=False)


def main() -> int:
    if gmsh_problem() and importlib.util.find_spec("gmsh"):
        install(DEBIAN_PACKAGES, "the system libraries that gmsh needs")
    if problem := gmsh_problem():
        print(f"error: {problem}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
