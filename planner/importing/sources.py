"""The files of an import, from disk or from an upload."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import IO

from django.core.files import File
from django.utils.translation import gettext as _

from planner.importing import limits
from planner.importing.report import FilePlace, Report
from planner.importing.vocabulary import heads_a_log

TEXT_ENDINGS = (".csv", ".tsv", ".tab", ".txt")
WORKBOOK_ENDINGS = (".xlsx", ".xlsm")
GEOJSON_ENDINGS = (".geojson", ".json")
DRAWING_ENDINGS = (*GEOJSON_ENDINGS, ".dxf")
ENDINGS = (*TEXT_ENDINGS, *WORKBOOK_ENDINGS, *DRAWING_ENDINGS)


@dataclass(frozen=True)
class Source:
    """A file's name and content. One byte past the limit is enough to refuse it, so no more is ever read."""

    name: str
    content: bytes
    from_folder: bool = False  # nobody chose this file, so it may be something else than site data

    @classmethod
    def from_upload(cls, upload: File[bytes]) -> Source:
        return cls(_printable(PurePath(upload.name or "upload").name), _content(upload))

    @classmethod
    def from_uploads(cls, uploads: Iterable[File[bytes]]) -> list[Source]:
        """Stops reading at the file that passes a limit."""
        sources: list[Source] = []
        for upload in uploads:
            sources.append(cls.from_upload(upload))
            if size_problem(sources):
                break
        return sources

    @property
    def ending(self) -> str:
        return PurePath(self.name).suffix.lower()

    @property
    def stem(self) -> str:
        return PurePath(self.name).stem


def _content(stream: IO[bytes] | File[bytes]) -> bytes:
    content = stream.read(limits.FILE_BYTES + 1)
    return content + stream.read(limits.LOG_BYTES - limits.FILE_BYTES) if _is_large_log(content) else content


def _is_large_log(content: bytes) -> bool:
    """Text that passes the limit of other files, and has a heading for dates near its start."""
    if len(content) <= limits.FILE_BYTES:
        return False
    return heads_a_log(re.split('[,;|\t\r\n"]', content[:5_000].replace(b"\0", b"").decode(errors="ignore")))


def read_paths(paths: Iterable[Path], report: Report) -> list[Source]:
    files: dict[Path, bool] = {}
    for path in paths:
        try:
            files.update(dict.fromkeys(_folder_files(path, report), True) if path.is_dir() else {path: False})
        except OSError as error:
            report.error(FilePlace(_printable(str(path))), _("The folder cannot be read: %s.") % error.strerror)
    names = [path.name for path in files]
    sources: list[Source] = []
    for path, from_folder in files.items():
        name = _printable(path.name if names.count(path.name) == 1 else str(path))
        try:
            with path.open("rb") as stream:
                sources.append(Source(name, _content(stream), from_folder))
        except OSError as error:
            report.error(FilePlace(_printable(str(path))), _("The file cannot be read: %s.") % error.strerror)
        if size_problem(sources):
            break
    return sources


def size_problem(sources: Sequence[Source]) -> str:
    """Why these files are too much for one import, or ""."""
    logs = [source for source in sources if source.ending in TEXT_ENDINGS and _is_large_log(source.content)]
    if sum(len(source.content) for source in logs) > limits.LOG_BYTES:
        return _("One import takes at most %d MB of readings. Import them in several parts.") % (limits.LOG_BYTES >> 20)
    others = [source for source in sources if source not in logs]
    for source in others:
        if len(source.content) > limits.FILE_BYTES:
            text = _(
                "%(name)s is larger than %(limit)d MB, the limit for one file. Split it, or remove what is unused."
            )
            return text % {"name": source.name, "limit": limits.FILE_BYTES >> 20}
    if len(sources) > limits.FILES or sum(len(source.content) for source in others) > limits.TOTAL_BYTES:
        text = _("One import takes at most %(files)d files and %(limit)d MB. Import these in several parts.")
        return text % {"files": limits.FILES, "limit": limits.TOTAL_BYTES >> 20}
    return ""


def _folder_files(folder: Path, report: Report) -> list[Path]:
    # Names that start with "~$" or "." are the lock and index files of office programs and file managers.
    visible = [path for path in sorted(folder.iterdir()) if path.is_file() and not path.name.startswith(("~$", "."))]
    for path in visible:
        if path.suffix.lower() not in ENDINGS:
            report.notice(FilePlace(_printable(path.name)), _("Left out: it is not a CSV, XLSX, GeoJSON or DXF file."))
    return [path for path in visible if path.suffix.lower() in ENDINGS]


def _printable(name: str) -> str:
    name = name.encode(errors="surrogateescape").decode(errors="replace")
    return "".join(letter if letter.isprintable() else " " for letter in name)
