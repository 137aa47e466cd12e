"""EDF+ annotations, in a file of their own or inside a recording.

Reading does not go through edfio, which refuses texts that are not UTF-8, loads a whole BDF
recording to get at them, and drops a first annotation that has no time stamp before it.
"""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from pathlib import Path

import numpy as np

from scorer.clock import UNKNOWN_DATE, has_date
from scorer.errors import ScorerError
from scorer.files import output_file
from scorer.labels.align import arousal_epochs
from scorer.labels.formats.annotations import Annotations, scoring_of
from scorer.labels.formats.bouts import touched
from scorer.labels.formats.source import Source
from scorer.labels.formats.writing import cannot_hold, event_text, one_line, spans
from scorer.labels.scoring import Scoring
from scorer.labels.stages import NREM, REM, UNSCORED, WAKE
from scorer.limits import MAX_CHANNELS, MAX_LABEL_FILE_BYTES
from scorer.tables.decoding import encoding_of, read_bytes, too_large

_BLOCK = 256
_LIST = re.compile(
    rb"([-+]\d{1,12}(?:\.\d*)?)(?:\x15(\d{1,12}(?:\.\d*)?))?\x14+([^\x00\x14][^\x00]*)\x14\x00"
)
_FIRST_STAMP = re.compile(rb"\+(0\.\d+)\x14\x14")
_STAGE_TEXTS = {WAKE: "W", NREM: "N", REM: "R", UNSCORED: "?"}
_FLAGGED = "Microarousal epoch"
_EPOCH_LENGTH, _NO_START = "epoch_s=", "start=unknown"  # our own words in the header
_FIRST_DAY, _LAST_DAY = date(1985, 1, 2), date(2084, 12, 31)  # 1 January 1985 means anonymised


@dataclass(frozen=True)
class _Records:
    """Where the annotations lie in each data record, in bytes."""

    offset: int
    size: int
    parts: list[range]
    has_signals: bool


def recognises(source: Source) -> bool:
    return source.head.startswith((b"0       ", b"\xffBIOSEMI")) and not re.search(
        rb"[\r\n]", source.head[:_BLOCK]
    )


def holds_labels(source: Source) -> bool:
    return not _records(source).has_signals


def read(source: Source) -> Scoring:
    data = _annotation_bytes(source)
    encoding = "utf-8" if encoding_of(data.replace(b"\0", b"")).startswith("utf-8") else "cp1252"
    fraction = float(found[1]) if (found := _FIRST_STAMP.match(data)) else 0
    rows = []
    for onset, duration, texts in _LIST.findall(data):
        for text in texts.decode(encoding, "replace").split("\x14"):
            name, _, channel = text.strip().partition("@@")
            if name and not re.fullmatch(r"\+[\d.]+", name):
                rows.append((float(onset) - fraction, float(duration or 0), name, channel))
    header = source.head[:_BLOCK].decode("latin-1")
    length = re.search(_EPOCH_LENGTH + r"(\d+\.?\d*)", header)
    marks = Annotations.of([row for row in rows if row[2] != _FLAGGED])
    scoring = scoring_of(source, marks, stated=float(length[1]) if length else None)
    flagged = Annotations.of([row for row in rows if row[2] == _FLAGGED])
    scoring.ma[touched(scoring, flagged.onsets, flagged.ends)] = 1
    if _NO_START not in header and (start := _start(header)):
        scoring.start = start + timedelta(seconds=fraction)
    return scoring


def _records(source: Source) -> _Records:
    damaged = ScorerError(f"{source.path} has a damaged EDF header. Export it again.")
    try:
        count = int(source.head[252:_BLOCK])
        if count > MAX_CHANNELS:
            raise ScorerError(
                f"{source.path} claims {count:,} channels, more than the limit of "
                f"{MAX_CHANNELS:,}. Export fewer."
            )
        fields = read_bytes(source.path, _BLOCK * (1 + max(count, 0)))[_BLOCK:]
        samples = [int(fields[216 * count + 8 * at :][:8]) for at in range(count)]
    except ValueError:
        raise damaged from None
    if not samples or min(samples) < 0 or not sum(samples):
        raise damaged
    edges = (np.cumsum([0, *samples]) * (2 if source.head.startswith(b"0") else 3)).tolist()
    parts = [
        range(edges[at], edges[at + 1])
        for at in range(count)
        if fields[16 * at + 1 :][:14].lower() == b"df annotations"
    ]
    return _Records(_BLOCK * (1 + count), edges[-1], parts, len(parts) < count)


def _annotation_bytes(source: Source) -> bytes:
    """As many as the file holds, whatever its header claims."""
    records = _records(source)
    count, rest = divmod(max(source.path.stat().st_size - records.offset, 0), records.size)
    if rest or source.head[236:244].strip() not in (b"-1", b"%d" % count):
        source.warn("it is not as long as its header says. The annotations it has are read.")
    if not records.has_signals:
        return read_bytes(source.path)[records.offset :]
    if (size := count * sum(map(len, records.parts))) > MAX_LABEL_FILE_BYTES:
        raise too_large(source.path, size)
    if not size:
        return b""
    table = np.memmap(source.path, np.uint8, "r", records.offset, (count, records.size))
    return np.hstack([table[:, part.start : part.stop] for part in records.parts]).tobytes()


def _start(header: str) -> datetime | None:
    try:
        hour, minute, second = (int(header[at : at + 2]) for at in (176, 179, 182))
        clock = time(hour, minute, second)
    except ValueError:
        return None
    try:
        day, month, year = (int(header[at : at + 2]) for at in (168, 171, 174))
        when = date(year + (1900 if year >= 85 else 2000), month, day)
    except ValueError:
        when = UNKNOWN_DATE
    is_hidden = header[88:].startswith("Startdate X") or when < _FIRST_DAY
    return datetime.combine(UNKNOWN_DATE if is_hidden else when, clock)


def write(scoring: Scoring, path: Path) -> list[str]:
    """A file of annotations alone: a stage for each bout, then flags and events."""
    import edfio

    start = scoring.start
    is_dated = bool(start and has_date(start) and _FIRST_DAY <= start.date() <= _LAST_DAY)
    words = [f"{_EPOCH_LENGTH}{scoring.epoch_seconds:.10g}", *[_NO_START] * (start is None)]
    edf = edfio.Edf(
        [],
        recording=edfio.Recording(
            startdate=start.date() if start and is_dated else None, additional=words
        ),
        starttime=start.time() if start else None,
        annotations=[edfio.EdfAnnotation(*row) for row in _rows(scoring)],
    )
    with output_file(path) as temporary:
        edf.write(temporary)
    holds = ["microarousals", "artefact flags", "events", "epoch length", "start"]
    return cannot_hold(scoring, "EDF+", holds)


def _rows(scoring: Scoring) -> list[tuple[float, float, str]]:
    names = scoring.scheme.names | _STAGE_TEXTS
    flagged = scoring.ma == 1
    flagged[arousal_epochs(scoring)] = False
    layers = (
        (scoring.stage, {code: f"Sleep stage {one_line(name)}" for code, name in names.items()}),
        (scoring.artefact, {1: "Artefact"}),
        (flagged, {1: _FLAGGED}),
    )
    rows = [
        (onset, round(end - onset, 6), texts[value])
        for values, texts in layers
        for onset, end, value in spans(values, scoring.epoch_seconds)
        if value in texts
    ]
    return rows + [
        (e.onset_s, e.duration_s, event_text(e) + (e.channel and f"@@{one_line(e.channel)}"))
        for e in scoring.events
    ]
