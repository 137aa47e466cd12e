"""The program that calls YASA, run by ``yasa_stages`` in a process of its own.

Standard input is an ``.npz`` with ``eeg`` and perhaps ``eog`` and ``emg`` in µV, each with its
rate (``eeg_hz``). Standard output is an ``.npy`` of probabilities, 30 s epochs × ``STAGES``.
"""

import os
import sys

import numpy as np

STAGES = ("WAKE", "N1", "N2", "N3", "REM")
NOT_IMPORTABLE = 3
_RATE_HZ = 100  # YASA's own


def main() -> int:
    result = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must stay out of the result
    try:
        import lightgbm  # noqa: F401 (YASA loads it only to predict)
        import mne
        import yasa
    except (ImportError, OSError) as error:
        print(error, file=sys.stderr)
        return NOT_IMPORTABLE
    given = np.load(sys.stdin.buffer)
    roles = [role for role in ("eeg", "eog", "emg") if role in given]
    rows = []
    for role in roles:
        info = mne.create_info([role], float(given[f"{role}_hz"]), role)
        raw = mne.io.RawArray(given[role][None] * 1e-6, info)
        rows.append(raw.resample(_RATE_HZ, npad="auto").get_data()[0])
    length = int(given["n_epochs"]) * 30 * _RATE_HZ
    rows = [np.pad(row, (0, max(0, length - len(row))), mode="edge") for row in rows]
    shortest = min(map(len, rows))
    raw = mne.io.RawArray([row[:shortest] for row in rows], mne.create_info(roles, _RATE_HZ, roles))
    staging = yasa.SleepStaging(raw, **{f"{role}_name": role for role in roles})
    with result:
        np.save(result, staging.predict().proba[list(STAGES)].to_numpy())
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
