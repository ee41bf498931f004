"""The list and the search index of the documents, in SQLite. The folders are the truth, and it can be made from them.

FTS5 finds the documents that have every run of three letters in the search, and only those are compared in full. It
stores no positions, which keeps it small, and leaves nothing from which a deleted text could be put together.
"""

import sqlite3
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import NamedTuple

INDEX_VERSION = 2
_MOST_TRIGRAMS = 60
_MOST_ENDINGS = 30  # a term of one or two letters that begins more trigrams is so common that no index is needed
_SCHEMA = f"""
CREATE TABLE documents (
    key INTEGER PRIMARY KEY, id TEXT UNIQUE NOT NULL, profile TEXT, arrived INTEGER, archived_at REAL,
    path TEXT, file_name TEXT, file_bytes INTEGER, scan_bytes INTEGER
);
CREATE INDEX by_file_name ON documents (file_name);
CREATE TABLE texts (key INTEGER PRIMARY KEY, folded TEXT);
CREATE VIRTUAL TABLE trigrams USING fts5(
    folded, content=texts, content_rowid=key, tokenize='trigram case_sensitive 1', detail=none, columnsize=0
);
CREATE VIRTUAL TABLE vocabulary USING fts5vocab(trigrams, row);
CREATE TRIGGER text_added AFTER INSERT ON texts BEGIN
    INSERT INTO trigrams (rowid, folded) VALUES (new.key, new.folded);
END;
CREATE TRIGGER document_removed AFTER DELETE ON documents BEGIN
    INSERT INTO trigrams (trigrams, rowid, folded) SELECT 'delete', key, folded FROM texts WHERE key = old.key;
    DELETE FROM texts WHERE key = old.key;
END;
PRAGMA user_version = {INDEX_VERSION};
"""


class Row(NamedTuple):
    id: str
    profile: str
    arrived: bool
    archived_at: float | None
    """When it left the outbox, or None while it is there."""
    path: str
    """The path of its main file in the drop folder, if it has one."""
    file_name: str
    file_bytes: int
    scan_bytes: int


class Query(NamedTuple):
    terms: list[str]
    limit: int
    before: str | None = None
    """Only documents that are older than the one with this id are wanted."""
    waiting_too: bool = False
    profiles: Collection[str] | None = None


class Index:
    """One thread at a time may use it. Every method may raise `sqlite3.Error`."""

    def __init__(self, path: Path | None) -> None:
        """Open the index at `path`, or one in memory. One of another version raises, like one that is damaged."""
        if path:
            path.touch(mode=0o600)
        self._connection = sqlite3.connect(path or ":memory:", check_same_thread=False)
        try:
            self._connection.executescript(
                "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA secure_delete = ON"
            )
            (version,) = self._connection.execute("PRAGMA user_version").fetchone()
            if version == 0:
                self._connection.executescript(_SCHEMA)
            elif version != INDEX_VERSION:
                raise sqlite3.DatabaseError(f"it is of version {version}")
        except sqlite3.Error:
            self._connection.close()
            raise

    def close(self) -> None:
        self._connection.close()

    def put(self, documents: Iterable[tuple[Row, str]]) -> None:
        """Add or replace documents, each with its folded text."""
        with self._connection as connection:
            for row, folded in documents:
                connection.execute("DELETE FROM documents WHERE id = ?", [row.id])
                key = connection.execute("INSERT INTO documents VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)", row).lastrowid
                # Padded, so that its last letters begin trigrams too.
                connection.execute("INSERT INTO texts VALUES (?, ?)", [key, f"{folded}\n\n"])

    def set_kept(self, document_id: str, archived_at: float, file_bytes: int, scan_bytes: int) -> None:
        with self._connection as connection:
            statement = "UPDATE documents SET archived_at = ?, file_bytes = ?, scan_bytes = ? WHERE id = ?"
            connection.execute(statement, [archived_at, file_bytes, scan_bytes, document_id])

    def remove(self, ids: Iterable[str]) -> None:
        with self._connection as connection:
            connection.executemany("DELETE FROM documents WHERE id = ?", ([each] for each in ids))

    def purge(self) -> None:
        """Empty the write-ahead log, which may still hold the text of documents that were removed."""
        self._connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")

    def archived_ids(self) -> set[str]:
        return {row[0] for row in self._connection.execute("SELECT id FROM documents WHERE archived_at NOT NULL")}

    def ids(self, prefix: str = "") -> list[str]:
        rows = self._connection.execute("SELECT id FROM documents WHERE id >= ?1 AND id < ?1 || '~'", [prefix])
        return [row[0] for row in rows]

    def beyond(self, count: int) -> list[str]:
        """Return the archived documents other than the newest `count`."""
        statement = "SELECT id FROM documents WHERE archived_at NOT NULL ORDER BY id DESC LIMIT -1 OFFSET ?"
        return [row[0] for row in self._connection.execute(statement, [count])]

    def keeping(self) -> list[Row]:
        """Return the archived documents of which files or scans are kept, oldest first."""
        return self._rows("archived_at NOT NULL AND file_bytes + scan_bytes > 0 ORDER BY archived_at")

    def named(self, file_name: str) -> list[Row]:
        """Return the documents whose main files were given this name, in the order of their ids."""
        return self._rows("file_name = ? ORDER BY id", file_name)

    def find(self, query: Query) -> list[str]:
        """Return the ids of the documents that hold all the terms, newest first."""
        conditions, values = ["1" if query.waiting_too else "arrived"], list[object]()
        if query.before is not None:
            conditions.append("id < ?")
            values.append(query.before)
        if query.profiles is not None:
            conditions.append(f"profile IN ({', '.join('?' * len(query.profiles))})")
            values += query.profiles
        if (wanted := self._trigram_query(query.terms)) is None:
            return []
        if wanted:
            # The plus keeps SQLite walking from the newest document, so that it stops when it has enough.
            conditions.append("+key IN (SELECT rowid FROM trigrams WHERE trigrams MATCH ?)")
            values.append(wanted)
        if query.terms:
            holds_all = " AND ".join(["instr(folded, ?)"] * len(query.terms))
            conditions.append(f"EXISTS (SELECT 1 FROM texts WHERE texts.key = documents.key AND {holds_all})")
            values += query.terms
        statement = f"SELECT id FROM documents WHERE {' AND '.join(conditions)} ORDER BY id DESC LIMIT ?"
        return [row[0] for row in self._connection.execute(statement, [*values, query.limit])]

    def _trigram_query(self, terms: list[str]) -> str | None:
        """Return an FTS5 query that every document with these terms fulfils, or None if there can be none."""
        trigrams = dict.fromkeys(term[start : start + 3] for term in terms for start in range(len(term) - 2))
        parts = [f'"{trigram}"' for trigram in list(trigrams)[:_MOST_TRIGRAMS]]
        statement = "SELECT term FROM vocabulary WHERE term >= ?1 AND term <= ?1 || char(1114111) LIMIT ?2"
        for term in [term for term in terms if len(term) < 3]:
            beginning = [f'"{row[0]}"' for row in self._connection.execute(statement, [term, _MOST_ENDINGS + 1])]
            if not beginning:
                return None
            if len(beginning) <= _MOST_ENDINGS:
                parts.append(f"({' OR '.join(beginning)})")
        return " AND ".join(parts)

    def _rows(self, condition: str, *values: object) -> list[Row]:
        statement = f"SELECT {', '.join(Row._fields)} FROM documents WHERE {condition}"
        return [Row(*row) for row in self._connection.execute(statement, values)]
