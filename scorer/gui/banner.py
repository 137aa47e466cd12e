"""A message above the plots that stays until its cause is gone or it is dismissed."""

from collections.abc import Callable

from PyQt5.QtCore import Qt
from PyQt5.QtGui import QPalette
from PyQt5.QtWidgets import QHBoxLayout, QPushButton, QWidget

from scorer.gui.dialogs.common import plain_label
from scorer.gui.theme import color


class Banner(QWidget):
    def __init__(self, buttons: dict[str, Callable[[], object]]) -> None:
        super().__init__(autoFillBackground=True, visible=False)
        self.label = plain_label()
        self.buttons = {title: QPushButton(title, focusPolicy=Qt.NoFocus) for title in buttons}
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 3, 6, 3)
        row.addWidget(self.label, 1)
        for title, button in self.buttons.items():
            button.clicked.connect(lambda _, run=buttons[title]: run())
            row.addWidget(button)

    def show_text(self, text: str, paper: str = "", buttons: tuple[str, ...] = ()) -> None:
        """An empty text hides the banner."""
        if text and (text, color(paper)) != (self.label.text(), self.palette().window().color()):
            palette = QPalette()
            palette.setColor(QPalette.Window, color(paper))
            self.setPalette(palette)
        self.label.setText(text)
        for title, button in self.buttons.items():
            button.setVisible(title in buttons)
        self.setVisible(bool(text))
