"""Recordings and their channels; one reader per file format."""

from scorer.recordings.derivations import resolve_channel
from scorer.recordings.folder import is_recording_folder
from scorer.recordings.formats import SUFFIXES
from scorer.recordings.gathering import main_path
from scorer.recordings.model import Channel, Recording
from scorer.recordings.opening import list_channels, open_recording
from scorer.recordings.subjects import animals

__all__ = [
    "SUFFIXES",
    "Channel",
    "Recording",
    "animals",
    "is_recording_folder",
    "list_channels",
    "main_path",
    "open_recording",
    "resolve_channel",
]
