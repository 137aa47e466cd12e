import csv
import json

import edfio
import pytest

from tests.assist.human_signals import add_wave, background


@pytest.fixture
def night(tmp_path):
    """Three epochs with a spindle in each at C3, and in the last one at C4."""
    signals = []
    for name, onsets in (("C3-M2", [15, 45, 75]), ("C4-M1", [75])):
        samples = background(90, 100)
        for onset in onsets:
            add_wave(samples, 100, onset, 1, 13, 25)
        signals.append(edfio.EdfSignal(samples, 100, label=name, physical_dimension="uV"))
    edfio.Edf(signals).write(tmp_path / "night.edf")
    return "events", tmp_path / "night.edf", "--scheme", "human"


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_events_are_written_and_counted(cli, night, tmp_path):
    done = cli(*night, "--eeg", "C3-M2", "--kind", "spindle", "--to", "new/found.csv")
    found = rows(tmp_path / "new" / "found.csv")
    assert list(found[0]) == ["onset_s", "duration_s", "kind", "channel", "source"]
    assert [round(float(row["onset_s"])) for row in found] == [15, 45, 75]
    assert "Spindles in C3-M2: 3 in 1.5 min (2.00 a minute)" in done.out
    assert not (tmp_path / "Hypno-score").exists()


def test_labels_restrict_every_named_channel(cli, night, tmp_path):
    (tmp_path / "stages.csv").write_text(
        "epoch_index,state_code,state_name,label_ma\n0,1,Wake,-1\n1,-1,Unscored,-1\n2,22,N2,-1\n"
    )
    flags = "--eeg", "C3-M2", "--eeg", "C4-M1", "--labels", "stages.csv", "--json"
    result = json.loads(cli(*night, *flags, "--kind", "spindle", "--to", "found.csv").out)
    assert (result["kind"], result["n_events"]) == ("spindle", 2)
    assert [(c["name"], c["searched_min"], c["per_min"]) for c in result["channels"]] == [
        ("C3-M2", 0.5, 2),
        ("C4-M1", 0.5, 2),
    ]
    assert {row["channel"] for row in rows(tmp_path / "found.csv")} == {"C3-M2", "C4-M1"}


def test_finding_nothing_writes_the_header(cli, night, tmp_path):
    result = json.loads(cli(*night, "--kind", "slow-wave", "--to", "found.csv", "--json").out)
    assert (result["n_events"], result["channels"][0]["mean_duration_s"]) == (0, None)
    assert (tmp_path / "found.csv").read_text().strip() == "onset_s,duration_s,kind,channel,source"


@pytest.mark.parametrize(
    ("kind", "target", "message"),
    [
        ("ripple", "found.csv", "spindle"),
        ("eye-movement", "found.csv", "--eog"),
        ("spindle", "night.edf", "night.edf"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(cli, night, tmp_path, kind, target, message):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = cli(*night, "--kind", kind, "--to", target)
    assert done.status == 2
    assert message in done.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_real_50_hz_recording(cli, data, tmp_path):
    edf = data / "human" / "dreams" / "excerpt3.edf"
    for kind in ("spindle", "slow-wave", "k-complex", "eye-movement"):
        result = json.loads(cli("events", edf, "--kind", kind, "--to", "e.csv", "--json").out)
        assert result["n_events"] == len(rows(tmp_path / "e.csv")) > 0


def test_a_scorings_own_events_are_safe(cli, night, tmp_path):
    for name in ("history.jsonl", "events.csv"):
        (tmp_path / name).write_text("mine")
    assert cli(*night, "--kind", "spindle", "--to", "events.csv").status == 2
    assert (tmp_path / "events.csv").read_text() == "mine"
