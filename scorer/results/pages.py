"""What a report's PDF holds, section by section."""

from matplotlib.figure import Figure

from scorer import __version__
from scorer.analysis import display
from scorer.analysis.basics import stage_names
from scorer.analysis.checks import KINDS, Finding
from scorer.analysis.display import TextTable, counted, number, with_unit
from scorer.analysis.timing import Timing, in_bed, light_cycle
from scorer.clock import elapsed, has_date
from scorer.plots import charts, overview
from scorer.plots.document import GUTTER, LEFT, RIGHT, ROW, WIDTH, Document
from scorer.plots.overview import Span
from scorer.plots.palette import stage_colors
from scorer.plots.style import ALERT, MUTED, SMALL_PT, shortened
from scorer.plots.timeline import TimeAxis
from scorer.results.measure import Measured
from scorer.results.methods import SOURCES
from scorer.settings import Settings

_HEADLINES = {
    "rodent": ("tst_min", "Wake", "NREM", "REM", "fragmentation_index"),
    "human": (
        "tst_min",
        "sleep_efficiency_pct",
        "sleep_latency_min",
        "rem_latency_min",
        "waso_min",
    ),
}
_QUALITY = {
    "usable_pct": "Usable epochs (%)",
    "n_missing": "Epochs with no signal",
    "n_flat_or_saturated": "Flat or saturated epochs",
    "n_marked_artefact": "Marked as artefact",
    "n_proposed_artefact": "Detected as artefact",
    "emg_wake_to_nrem": "EMG level, Wake over NREM",
}
_MOST_TRANSITIONS, _MOST_WARNINGS, _EXAMPLES = 8, 20, 4


class Pages:
    def __init__(
        self, measured: Measured, settings: Settings, timing: Timing, findings: list[Finding]
    ) -> None:
        self.study, self.figures, self.summary = measured.study, measured.figures, measured.summary
        self.scoring, self.signal = self.study.scoring, self.figures["signal"]
        self.settings, self.findings = settings, findings
        self.human = self.figures["scheme"] == "human"
        cycle, night = light_cycle(self.scoring, timing), in_bed(self.scoring, timing)
        self.time = TimeAxis.of(self.scoring, cycle, night)
        by_code = stage_colors(settings)
        self.colors = settings.colors | {
            name: by_code.get(code, MUTED) for code, name in stage_names(self.scoring).items()
        }
        self.doc = Document()

    def draw(self) -> list[Figure]:
        self._title()
        if self.figures["scored_min"] or self.signal:
            self._overview()
        if self.figures["scored_min"]:
            self._stages()
            self._sleep()
            self._time_course()
            self._bouts_and_transitions()
            self._events_and_baseline()
            if self.signal:
                self._spectra()
                self._transition_power()
        self._provenance()
        self._warnings()
        self.doc.heading("Methods", 24)
        self.doc.paragraph(self.figures["methods"])
        made = self.figures["analysis_timestamp"][:10]
        self.doc.number_pages(f"{self.study.name}  ·  scorer {__version__}  ·  {made}")
        return self.doc.pages

    def pictures(self) -> dict[str, Figure]:
        """The hypnogram and the spectrogram on their own, by file name."""
        panels = {"hypnogram.png": ["stages"]} | (
            {"spectrogram.png": ["eeg"]} if self.signal else {}
        )
        pictures = {}
        for name, panel in panels.items():
            doc = Document((210, 62), top=3)
            self._row(doc, self.time.span, dict.fromkeys(panel, 42))
            pictures[name] = doc.page
        return pictures

    def _title(self) -> None:
        doc, figures, start = self.doc, self.figures, self.scoring.start
        doc.text(LEFT, doc.y + 2, "SLEEP REPORT", color=MUTED)
        doc.text(LEFT, doc.y + 10, shortened(self.study.name, 17, WIDTH / 1.18), 17, weight="bold")
        epochs = f"{counted(len(self.scoring), 'epoch')} of {self.scoring.epoch_seconds:g} s"
        facts = [figures["scheme"].capitalize(), _duration(self.scoring.duration_s), epochs]
        if start:
            facts.append(f"from {start:{'%Y-%m-%d ' * has_date(start)}%H:%M:%S}")
        doc.text(LEFT, doc.y + 16, "  ·  ".join(facts), color=MUTED)
        doc.y += 20
        if not figures["scored_min"]:
            doc.paragraph("No epoch is scored, so there are no sleep figures yet.", ALERT)
            return
        doc.tiles(dict(map(self._headline, _HEADLINES[figures["scheme"]])))
        if n := figures["sources"]["model"]:
            doc.paragraph(f"{n:,} of {epochs} are {SOURCES['model']}.", ALERT)
        if figures["unscored_min"]:
            unscored, whole = number(figures["unscored_min"]), number(figures["recording_min"])
            doc.paragraph(
                f"{unscored} of {whole} min are unscored. The figures cover the rest.", ALERT
            )

    def _headline(self, key: str) -> tuple[str, str]:
        if key in display.FIGURES:
            (title, unit), value = display.FIGURES[key], self.figures[key]
        else:
            title, unit, value = key, "%", self.figures["stages"].get(key, {}).get("pct")
        return title, f"{number(value)} {unit * (value is not None)}"

    def _overview(self) -> None:
        rows, scored = self.time.rows(), bool(self.figures["scored_min"])
        heights = {"stages": 6.0 * len(self.figures["stages"]) + 6} if scored else {}
        if self.summary:
            heights |= {"eeg": 28} | ({} if self.summary.emg_rms is None else {"emg": 13})
        if rows[1:]:
            heights = {name: 0.62 * height for name, height in heights.items() if name != "emg"}
        note = "dark phase shaded" * bool(self.time.cycle and scored)
        self.doc.heading("Hypnogram" if scored else "Signal", 60, note)
        for at, span in enumerate(rows):
            self.doc.need(sum(heights.values()) + 18)
            if rows[1:]:
                days = round((span[1] - span[0]) / 24)
                label = f"Days {at * days + 1}–{(at + 1) * days}" if days > 1 else f"Day {at + 1}"
                self.doc.text(LEFT, self.doc.y + 1, label, SMALL_PT, weight="bold")
                self.doc.y += 1
            self._row(self.doc, span, heights, last=span == rows[-1])

    def _row(self, doc: Document, span: Span, heights: dict[str, float], last: bool = True) -> None:
        doc.y += 5 if self.human and self.figures["cycles"] and "stages" in heights else 1
        for panel, height in heights.items():
            axes = doc.axes(height, right=RIGHT - (12 if self.signal else 2))
            if panel == "stages":
                overview.draw_hypnogram(axes, self.scoring, self.colors, span)
            elif self.summary and panel == "eeg":
                fmax, unit = self.settings.psd_fmax, self.signal["unit"]
                overview.draw_spectrogram(axes, self.summary, fmax, unit, span)
            elif self.summary and self.summary.emg_rms is not None:
                overview.draw_emg(axes, self.summary, self.summary.emg_rms, span)
            self.time.apply(axes, span, named=panel == [*heights][-1])
            if not last:
                axes.set_xlabel("")
            if self.human and panel == "stages":
                overview.mark_night(axes, self.figures)
            doc.y += height + 2.5
        doc.y += 5

    def _table(self, table: TextTable, note: str = "") -> None:
        self.doc.heading(table.title, ROW * min(len(table.rows) + 1, 12), note)
        self.doc.table(table)

    def _stages(self) -> None:
        doc, table = self.doc, display.stage_table(self.figures)
        doc.heading(table.title, 9 + ROW * (len(table.rows) + 1))
        charts.draw_shares(doc.axes(6.5, LEFT), self.figures, self.colors)
        doc.y += 8
        doc.table(table)

    def _sleep(self) -> None:
        doc, table = self.doc, display.summary_table(self.figures)
        if len(table.header) > 2:
            table = table._replace(header=["", "Whole", "In bed"])
            doc.heading(table.title, 10 * ROW, "in bed: between the file's lights marks")
        else:
            doc.heading(table.title, 9 * ROW, table.header[1].lower())
            table = table._replace(header=["", ""])
        doc.halves(table)
        if not self.human:
            return
        if self.figures["cycles"]:
            self._table(display.cycle_table(self.figures))
        doc.heading("Observations", 14, "for research; not a diagnosis")
        for note in self.figures["observations"] or ["No figure lies outside its limit."]:
            doc.paragraph(note, bullet=True)

    def _bins_note(self) -> str:
        hollow = "; hollow: under half scored" if charts.thin_bins(self.figures).any() else ""
        return f"{self.figures['bin_minutes']:g} min bins{hollow}"

    def _time_course(self) -> None:
        doc, bins, names = self.doc, self.figures["bins"], [*self.figures["stages"]]
        if len(bins) > 1:
            height = 17 if len(names) < 5 else 12
            note = f"share of scored time in {self._bins_note()}"
            doc.heading("Time course", len(names) * (height + 4) + 5, note)
            for name in names:
                doc.y += 1
                axes = doc.axes(height, right=RIGHT - 2)
                charts.draw_time_course(axes, self.figures, name, self.colors[name])
                axes.yaxis.set_label_coords(-0.055, 0.5)
                self.time.apply(axes, named=name == names[-1])
                doc.y += height + 3
            doc.y += 5
        if self.figures["light_dark"]:
            self._table(display.light_dark_table(self.figures))

    def _bouts_and_transitions(self) -> None:
        doc, names = self.doc, [*self.figures["stages"]]
        doc.heading("Bout lengths", 36, "number of bouts; the last class has no upper end")
        doc.y += 4
        for name, axes in zip(names, doc.row_of_axes(len(names), 23, 8), strict=True):
            charts.draw_bouts(axes, self.figures, name, self.colors[name])
        doc.y += 31
        height = 6 * len(names)
        doc.heading("Transitions", height + 12, "between adjacent scored epochs")
        doc.y += 4
        counts, probabilities = doc.row_of_axes(2, height, GUTTER + 6)
        charts.draw_matrix(counts, self.figures["transitions"]["counts"], 0, "Count")
        charts.draw_matrix(
            probabilities, self.figures["transitions"]["probabilities"], 3, "Probability"
        )
        doc.y += height + 7

    def _events_and_baseline(self) -> None:
        if self.figures["event_rates"]:
            self._table(display.event_table(self.figures))
        if baseline := self.figures["baseline"]:
            rows = [
                [with_unit(row["title"], row["unit"])]
                + [number(row[key]) for key in ("baseline", "followup")]
                + [number(row[key], signed=True) for key in ("change", "change_pct")]
                for row in baseline["changes"].values()
                if row["baseline"] or row["followup"]
            ]
            header = ["", "Baseline", "This recording", "Change", "Change (%)"]
            self._table(TextTable("Change from baseline", header, rows), baseline["recording_id"])

    def _spectra(self) -> None:
        doc, signal = self.doc, self.signal
        if signal["freqs_hz"][2:] and any(stage["psd"] for stage in signal["spectra"].values()):
            doc.heading(
                "Mean spectra", 50, f"{signal['channel']}; artefact-free epochs in brackets"
            )
            doc.y += 4
            near, wide = doc.row_of_axes(2, 38, GUTTER + 4)
            charts.draw_spectra(near, wide, self.figures, self.colors, self.settings.psd_fmax)
            doc.y += 46
        if sum(row["pct_of_mean"] is not None for row in signal["swa"]) > 1:
            doc.heading("NREM slow-wave activity", 36, self._bins_note())
            axes = doc.axes(27, right=RIGHT - 2)
            charts.draw_swa(axes, self.figures, self.colors["N3" if self.human else "NREM"])
            self.time.apply(axes)
            doc.y += 35

    def _transition_power(self) -> None:
        doc, kinds = self.doc, self.signal["transition_power"]
        shown = sorted(kinds, key=lambda kind: -kind["n_transitions"])[:_MOST_TRANSITIONS]
        if not shown:
            return
        per_row = 3 if len(shown) in (5, 6) else max(3, min(len(shown), 4))
        rows = [shown[at : at + per_row] for at in range(0, len(shown), per_row)]
        note = f"the {len(shown)} commonest kinds; " * (len(kinds) > len(shown))
        doc.heading("Band power at transitions", 36 * len(rows) + 8, f"{note}count in brackets")
        doc.y += 3
        key, panels = doc.axes(1), []
        key.set_axis_off()
        for row in rows:
            doc.y += 7
            panels += doc.row_of_axes(len(row), 24, 5, of=per_row)
            doc.y += 29
        charts.draw_transition_power(panels, shown, per_row, key)
        doc.y += 3

    def _provenance(self) -> None:
        doc, figures, recording = self.doc, self.figures, self.study.recording
        if recording:
            rows = [[title, number(self.signal["quality"][key])] for key, title in _QUALITY.items()]
            doc.heading("Signal quality", 4 * ROW, f"of {recording.eeg.name}")
            doc.halves(TextTable("", ["", ""], rows))
        counts = {SOURCES[source].capitalize(): n for source, n in figures["sources"].items()}
        counts |= {
            "Unscored": figures["epochs"]["Unscored"],
            "Flagged as uncertain": figures["n_uncertain_epochs"],
        }
        rows = [
            [title, f"{n:,} ({100 * n / len(self.scoring):.1f} %)"] for title, n in counts.items()
        ]
        doc.heading("Where the labels come from", 4 * ROW, "epochs")
        doc.halves(TextTable("", ["", ""], rows))
        if figures["scorers"]:
            doc.paragraph(f"Signed by: {', '.join(figures['scorers'])}.")

    def _warnings(self) -> None:
        notes = self.figures["warnings"][:_MOST_WARNINGS]
        if more := len(self.figures["warnings"]) - len(notes):
            notes.append(f"{more:,} more are in report.json.")
        for kind, title in KINDS.items():
            if epochs := [finding.epoch for finding in self.findings if finding.kind == kind]:
                times = ", ".join(
                    elapsed(e * self.scoring.epoch_seconds) for e in epochs[:_EXAMPLES]
                )
                rest = " and more (see checks.csv)" * (len(epochs) > _EXAMPLES)
                notes.append(f"{title} ({len(epochs):,}): {times} from the start{rest}.")
        self.doc.heading("Warnings", 10)
        for note in notes or ["None."]:
            self.doc.paragraph(note, bullet=bool(notes))


def _duration(seconds: float) -> str:
    hours, minutes = divmod(round(seconds / 60), 60)
    if seconds < 3600:
        return f"{seconds:g} s" if seconds < 120 else f"{round(seconds / 60, 1):g} min"
    return f"{hours} h" + f" {minutes} min" * bool(minutes)
