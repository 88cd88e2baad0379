"""Finished points, kept as they come in an SQLite file, which a kill cannot leave half written."""

import contextlib
import errno
import hashlib
import json
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from ...cases import CaseError
from .plugin_sources import Source, is_unchanged

Record = dict[str, Any]
"""One solver's result at one point: its status, reason, warnings and their codes, values and stations."""


class Journal:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        connection.execute("create table if not exists points (key blob primary key, is_ok integer, record text)")
        connection.execute("create table if not exists sources (digest text primary key, files text)")
        self._are_unchanged: dict[str, bool] = {}

    def has_result(self, key: bytes) -> bool:
        """Whether this point has been solved. A failure does not count, since its cause may have passed."""
        return bool(self._connection.execute("select 1 from points where key = ? and is_ok", (key,)).fetchone())

    def has_unchanged_sources(self, key: bytes) -> bool:
        """Whether the source files that were loaded when this result was found are still the same."""
        digest = self[key].get("sources", "")
        if digest not in self._are_unchanged:
            row = self._connection.execute("select files from sources where digest = ?", (digest,)).fetchone()
            self._are_unchanged[digest] = bool(row) and all(is_unchanged(Source(*each)) for each in json.loads(row[0]))
        return self._are_unchanged[digest]

    def add(self, records: Mapping[bytes, Record], sources: Sequence[Source] = ()) -> None:
        """Keep these records. `sources` are the files of any plug-ins, which many points share and so are kept once."""
        files = json.dumps(sources)
        digest = hashlib.sha256(files.encode()).hexdigest()
        reference = {"sources": digest} if sources else {}
        rows = [(key, each["status"] == "ok", json.dumps(each | reference)) for key, each in records.items()]
        with self._connection:
            if sources:
                self._connection.execute("insert or ignore into sources values (?, ?)", (digest, files))
            self._connection.executemany("insert or replace into points values (?, ?, ?)", rows)

    def __getitem__(self, key: bytes) -> Record:
        return json.loads(self._connection.execute("select record from points where key = ?", (key,)).fetchone()[0])


@contextlib.contextmanager
def opened(path: Path | None) -> Iterator[Journal]:
    """Open a journal, which is a temporary one if there is no path.

    Raises `OSError` if it cannot be written, and `CaseError` if it is damaged.
    """
    try:
        with contextlib.closing(sqlite3.connect(path or "", timeout=60)) as connection:
            yield Journal(connection)
    except sqlite3.OperationalError as error:
        raise OSError(errno.EIO, str(error), str(path)) from error
    except sqlite3.DatabaseError as error:
        raise CaseError(f"{path}: is damaged ({error}). Delete it, and the sweep will start afresh.") from None
