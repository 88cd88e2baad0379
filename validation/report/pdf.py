"""The report as a paginated PDF."""

import contextlib
import io
import logging
from types import ModuleType

from ...cases import MissingDependencyError


def require_weasyprint() -> ModuleType:
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # It prints advice of its own when Pango is missing.
            import weasyprint
    except ImportError:
        raise MissingDependencyError(
            "a PDF needs WeasyPrint. Install Bondline's `pdf` extra, or run: python -m pip install weasyprint"
        ) from None
    except OSError:
        raise MissingDependencyError(
            "WeasyPrint cannot load Pango. On Debian or Ubuntu, run: sudo apt-get install -y libpangoft2-1.0-0"
        ) from None
    logging.getLogger("weasyprint").setLevel(logging.ERROR)  # It warns of each rule that is only for screens.
    return weasyprint


def as_pdf(html: str) -> bytes:
    """Print the page to a PDF. It holds all of its pictures, so nothing is fetched."""
    return bytes(require_weasyprint().HTML(string=html).write_pdf())
