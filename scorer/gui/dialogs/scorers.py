"""Asks whose scoring to open, before anyone's labels are shown."""

from PyQt5.QtWidgets import QComboBox, QWidget

from scorer.gui.dialogs.common import Form, plain_label, run


def ask_scorer(parent: QWidget, names: list[str], likely: str | None) -> str | None:
    """One of the blind scorers, or ``None`` for the main scoring."""
    form, whose = Form(parent, "Whose scoring?", "Open"), QComboBox()
    whose.addItem("The main scoring", None)
    for name in names:
        whose.addItem(f"{name}, blind", name)
    whose.setCurrentIndex(max(0, whose.findData(likely)))
    form.rows.addRow(plain_label("This recording has more than one scoring."))
    form.rows.addRow("Open", whose)
    whose.setFocus()
    run(form)
    return whose.currentData()
