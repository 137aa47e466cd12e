"""Our window beside AccuSleePy's manual scoring window, on the same 24 h at 1 kHz.

    python benchmarks/peer.py [FOLDER]

AccuSleePy is installed into an environment of its own in FOLDER (by default a temporary one),
without PyTorch, which its viewer does not use. It is handed the two arrays directly, which
spares it the reading of its own CSV or Parquet file. Its window is ready once its spectrogram
is; ours is usable before, so the time until our spectrogram shows is given too.
"""

import json
import subprocess
import sys
from pathlib import Path

from stopwatch import SIZE, bench_room, in_new_process, key_times, memory_mb, since_start, spread

PEER = "accusleepy==0.13.0"
NEEDS = (
    "matplotlib",
    "numpy",
    "pandas<3",
    "pillow<13",
    "platformdirs",
    "pyarrow<26",
    "scipy",
    "tqdm",
    "PySide6-Essentials",
)


def install(folder):
    python = folder / "bin" / "python"
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    for words in (NEEDS, ("--no-deps", PEER)):
        subprocess.run(
            [python, "-m", "pip", "install", "-q", *words], check=True, stdout=sys.stderr
        )
    return python


def measure_peer(folder):
    import numpy as np
    from accusleepy.fileio import load_config
    from accusleepy.gui.manual_scoring import ManualScoringWindow
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    app = QApplication([])
    eeg, emg = (np.load(folder / f"all_{role}.npy").ravel() for role in ("eeg", "emg"))
    labels = np.full(len(eeg) // 4000, -1)
    window = ManualScoringWindow(
        eeg, emg, str(folder / "peer.csv"), labels, None, 1000, 4, load_config().emg_filter
    )
    window.resize(*SIZE)
    window.show()
    window.activateWindow()
    QTest.qWaitForWindowExposed(window)
    app.sync()
    figures = {"open_s": since_start()}
    QTest.qWaitForWindowActive(window)
    window.ui.autoscroll.setChecked(True)  # its auto-advance
    figures["step_ms"] = spread(key_times(app, lambda _: QTest.keyClick(window, Qt.Key_Right), 100))
    figures["label_ms"] = spread(key_times(app, lambda _: QTest.keyClick(window, Qt.Key_3), 60))
    if (window.epoch, (window.labels == 3).sum()) != (160, 60):
        sys.exit("The peer did not take every key, so its times mean nothing.")
    return figures | {"peak_mb": memory_mb()}


def main():
    from window import demo, run

    with bench_room() as room:
        python = install(Path(sys.argv[1]) if sys.argv[1:] else room / "peer")
        small = demo(room, 900, "warm-up")  # so that neither pays for compiling its imports
        run("measure_opening", small)
        in_new_process(__file__, "--measure", small, python=python)
        folder = demo(room)
        ours = run("measure", folder)
        theirs = in_new_process(__file__, "--measure", folder, python=python)
    print(f"{'':<10}{'scorer':>16}{'AccuSleePy':>18}{'ratio':>8}")
    for name, value in theirs.items():
        first = [pair[0] if isinstance(pair, list) else pair for pair in (value, ours[name])]
        print(f"{name:<10}{ours[name]!s:>16}{value!s:>18}{first[0] / first[1]:>8.1f}")
    print(f"Our spectrogram shows after {ours['open_s'] + ours['precompute_s']:.2f} s.")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        print(json.dumps(measure_peer(Path(sys.argv[2]))))
    else:
        main()
