"""EDF, EDF+ and BDF. edfio parses the header; samples are read from their place in the file."""

import math
import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from pathlib import Path

import edfio
import numpy as np

from scorer.clock import UNKNOWN_DATE
from scorer.limits import MAX_EPOCHS
from scorer.options import Options
from scorer.recordings.contents import Contents, check_channel_count, damaged
from scorer.recordings.storage import Matrix, Source, with_gaps

_BLOCK = 256  # bytes in the fixed header, and in each signal's part
_HEADER_SIZE, _KIND, _N_RECORDS = slice(184, 192), slice(192, 197), slice(236, 244)
_RECORD_SECONDS, _N_SIGNALS = slice(244, 252), slice(252, 256)
_ANNOTATION_LABEL, _ANNOTATIONS = re.compile(rb"[EB]DF Annotations"), "(annotations)  "
_ONSET = re.compile(rb"[+-]\d+(?:\.\d*)?(?=[\x14\x15])")
_ONSET_SAMPLES = 16


def read(path: Path, options: Options) -> Contents:
    raw = _header_bytes(path)
    contents = Contents(path)
    if len(_ANNOTATION_LABEL.findall(raw, _BLOCK)) >= len(raw) // _BLOCK - 1:
        return contents
    try:
        header = edfio.read_edf(_for_edfio(raw), header_encoding="latin-1")
        widths = [signal.samples_per_data_record for signal in header.signals]
    except (ValueError, ArithmeticError, UnboundLocalError):
        raise damaged(path, "its header's record length or sample counts are invalid") from None
    if min(widths) < 0 or not sum(widths):
        raise damaged(path, "its header's sample counts are invalid")
    is_annotation = [signal.label == _ANNOTATIONS.strip() for signal in header.signals]
    seconds = header.data_record_duration
    if not 1e-6 <= seconds < 1e8:
        raise damaged(path, f"its header gives records of {seconds:g} s")

    records = _records(contents, raw, sum(widths))
    lefts = np.cumsum([0, *widths]).tolist()
    onsets = np.zeros(1)
    if any(is_annotation):
        clock = is_annotation.index(True)
        columns = slice(lefts[clock], lefts[clock] + min(widths[clock], _ONSET_SAMPLES))
        onsets = _onsets(contents, records, columns, seconds, raw[_KIND].endswith(b"+D"))
    contents.start = _start(contents, header, onsets[0])
    edges, times = _stretches(contents, onsets - onsets[0], seconds, records.shape[0])

    for signal, left, width, skip in zip(
        header.signals, lefts, widths, is_annotation, strict=False
    ):
        if skip or not width:
            continue
        source, unit = _calibrated(contents, signal, records.joined(left, width))
        rate = float(f"{width / seconds:.14g}")  # 7 samples in 0.07 s are 100 Hz exactly
        placed = np.rint(times * rate).astype(np.int64)
        if len(placed) > 1:
            source = with_gaps(source, edges * width, placed)
        n_samples = int(placed[-1] + (edges[-1] - edges[-2]) * width)
        contents.add(_text(signal.label), n_samples, source, rate, unit)
    return contents


def _header_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        fixed = file.read(_BLOCK)
        count = fixed[_N_SIGNALS].strip(b" \0")
        if len(fixed) < _BLOCK or not count.isdigit() or not int(count):
            raise damaged(path, "it does not begin with an EDF or BDF header")
        check_channel_count(path, int(count))
        raw = fixed + file.read(_BLOCK * int(count))
    if len(raw) < _BLOCK * (int(count) + 1):
        raise damaged(path, "it ends inside its header")
    return raw.replace(b"\0", b" ")


def _for_edfio(raw: bytes) -> bytes:
    """The header alone as a plain EDF of no records, its numbers with decimal points.

    Annotation signals are renamed, because edfio would hide the room they take in a record.
    """
    header = bytearray(_ANNOTATION_LABEL.sub(_ANNOTATIONS.encode(), raw))
    count = len(raw) // _BLOCK - 1
    header[_HEADER_SIZE] = b"%-8d" % len(raw)
    header[_N_RECORDS] = b"0".ljust(8)
    for numbers in (_RECORD_SECONDS, slice(_BLOCK + 104 * count, _BLOCK + 136 * count)):
        header[numbers] = header[numbers].replace(b",", b".")
    return b"0".ljust(8) + bytes(header[8:])


def _text(field: str) -> str:
    """Headers should be ASCII, but both UTF-8 and Latin-1 occur."""
    try:
        return field.encode("latin-1").decode("utf-8").strip()
    except UnicodeDecodeError as error:
        cut_short = error.reason == "unexpected end of data" and field[-1] in "ÂÃ"
        return _text(field[:-1]) if cut_short else field.strip()


def _records(contents: Contents, raw: bytes, width: int) -> Matrix:
    """The whole records that the file really holds."""
    dtype = np.dtype("V3" if raw[0] == 255 else "<i2")
    held, rest = divmod(contents.path.stat().st_size - len(raw), width * dtype.itemsize)
    if rest and raw[_HEADER_SIZE].strip().lstrip(b"0") != b"%d" % len(raw):
        raise damaged(contents.path, "its header's size does not fit its number of signals")
    if not held:
        raise damaged(contents.path, "it ends before its first whole record")
    stated = raw[_N_RECORDS].strip()
    if not stated.isdigit() or int(stated) != held:
        claim = f"gives {int(stated):,} records" if stated.isdigit() else "gives no record count"
        contents.warnings.append(
            f"The header {claim}, and the file holds {held:,} whole ones, which are used. "
            "The recording may have been cut short."
        )
    return Matrix.on_disk(contents.path, len(raw), (held, width), dtype)


def _onsets(
    contents: Contents, records: Matrix, columns: slice, seconds: float, may_have_gaps: bool
) -> np.ndarray:
    """When each record begins; only the first, if the others follow without a gap.

    Records never overlap, so a stretch whose ends are the right time apart has no gap in it.
    Halving the others finds every gap without reading a time stamp from each record.
    """

    def onset(index: int) -> float:
        match = _ONSET.match(records.read(slice(index, index + 1), columns).tobytes())
        if not match and may_have_gaps:
            raise damaged(contents.path, f"record {index + 1:,} does not say when it begins")
        return float(match[0]) if match else 0.0

    count = records.shape[0]
    if not may_have_gaps:
        return np.array([onset(0)])
    onsets = np.empty(count)
    onsets[0], onsets[-1] = onset(0), onset(count - 1)
    pending = [(0, count - 1)]
    while pending:
        first, last = pending.pop()
        if abs(onsets[last] - onsets[first] - (last - first) * seconds) < 1e-4:
            onsets[first:last] = onsets[first] + np.arange(last - first) * seconds
        elif last - first > 1:
            middle = (first + last) // 2
            onsets[middle] = onset(middle)
            pending += [(first, middle), (middle, last)]
    return onsets


def _stretches(
    contents: Contents, onsets: np.ndarray, seconds: float, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """The edges, in records, of the stretches without a gap, and the time each begins."""
    pauses = np.diff(onsets) - seconds
    slack = min(1e-3, seconds / 4)  # time stamps are rounded
    if (pauses < -slack).any():
        record = np.argmax(pauses < -slack) + 2
        raise damaged(contents.path, f"record {record:,} begins before the previous one ends")
    if onsets[-1] > 30 * MAX_EPOCHS:
        raise damaged(contents.path, f"its last record begins after {onsets[-1]:.3g} s")
    firsts = np.flatnonzero(np.append(True, pauses > slack))
    if len(firsts) > 1:
        contents.note_gaps(len(firsts) - 1, pauses[pauses > slack].sum())
    return np.append(firsts, count), onsets[firsts]


def _start(contents: Contents, header: edfio.Edf, offset: float) -> datetime | None:
    try:
        return datetime.combine(_date(header), header.starttime) + timedelta(seconds=offset)
    except (ValueError, OverflowError):
        contents.warnings.append("The header's start time is not a time. Give one with --start.")
        return None


def _date(header: edfio.Edf) -> date:
    with suppress(ValueError, IndexError, OverflowError):
        return header.recording.startdate
    with suppress(ValueError, IndexError, OverflowError):
        return header.startdate
    return UNKNOWN_DATE


def _calibrated(contents: Contents, signal: edfio.EdfSignal, stored: Source) -> tuple[Source, str]:
    """Physical values and their unit, or the stored integers where the ranges make no sense."""
    try:
        low, high = signal.physical_range
        gain = (high - low) / (signal.digital_max - signal.digital_min)
        offset = low - gain * signal.digital_min
    except (ValueError, ZeroDivisionError):
        gain = offset = math.nan
    unit = _text(signal.physical_dimension)
    if not (0 < abs(gain) < 1e30 and abs(offset) < 1e30):
        gain, offset, unit = 1.0, 0.0, ""
        contents.warnings.append(
            f"The header's range for {_text(signal.label)} is invalid, so its unit is arbitrary."
        )

    def source(start: int, stop: int) -> np.ndarray:
        digital = stored(start, stop)
        if digital.itemsize == 3:
            padded = np.zeros((len(digital), 4), np.uint8)
            padded[:, 1:] = digital.view(np.uint8).reshape(-1, 3)
            digital = padded.view("<i4")[:, 0] >> 8
        samples = digital * gain
        samples += offset
        return samples

    return source, unit
