"""The HTML report: one file that needs no network."""

from .pages import case_page, document

__all__ = ["case_page", "document"]
