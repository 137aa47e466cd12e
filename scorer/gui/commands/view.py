"""How things are shown."""

from typing import TYPE_CHECKING

from scorer.gui import preferences
from scorer.gui.dialogs.channels import ChannelsDialog
from scorer.gui.dialogs.common import run
from scorer.gui.tasks import wait_for

if TYPE_CHECKING:
    from scorer.gui.window import Window


def gain(window: "Window", role: str, steps: int) -> None:
    desk = window.desk
    if desk.montage:
        desk.montage.change_gain(("emg",) if role == "emg" else ("eeg", "eog"), steps)
        desk.keep_layout()
        desk.repainted.emit()


def channels(window: "Window") -> None:
    desk = window.desk
    if montage := desk.montage:
        run(dialog := ChannelsDialog(window, window.recording, montage.layout))
        layout = dialog.chosen()
        wait_for(window, "Measuring the channels", lambda _: montage.prepare(layout))
        montage.use(layout)
        desk.keep_layout()
        if dialog.for_next_time:
            preferences.remember(f"layout_{window.recording.scheme}", layout.to_json())
        desk.rearranged.emit()


def zoom(window: "Window", factor: float) -> None:
    if window.bench:
        window.bench.overview.zoom(factor)


def toggle_preference(window: "Window", name: str) -> None:
    preferences.remember(name, not preferences.recall(name, False))
    window.restyle()
