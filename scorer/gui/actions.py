"""The menu bar and the toolbar, built from the command table."""

from functools import partial
from html import escape
from typing import TYPE_CHECKING

from PyQt5.QtCore import Qt
from PyQt5.QtGui import QIcon, QPixmap
from PyQt5.QtWidgets import QAction, QComboBox, QSizePolicy, QToolBar, QToolButton, QWidget

from scorer.gui.commands.table import Command, stage_command_name
from scorer.gui.keyboard import Keyboard
from scorer.gui.theme import color

if TYPE_CHECKING:
    from scorer.gui.window import Window


_SWITCH = """
QToolButton { border: 1px solid transparent; border-radius: 4px; padding: 3px 2px; margin: 1px; }
QToolButton:hover, QToolButton:checked { border-color: rgba(70, 135, 235, 150); }
QToolButton:checked { background: rgba(70, 135, 235, 60); }
"""


def _literal(text: str) -> str:
    return text.replace("&", "&&")


def _swatch(name: str) -> QIcon:
    pixmap = QPixmap(32, 32)
    pixmap.fill(color(name))
    return QIcon(pixmap)


class Actions:
    """They show their keys but do not own them: the window matches keys itself."""

    def __init__(self, window: "Window", keyboard: Keyboard) -> None:
        self._window, self._keyboard = window, keyboard
        self.by_name: dict[str, QAction] = {}
        self._buttons: list[tuple[QToolButton, Command]] = []
        self._menus = [window.menuBar().addMenu(title) for title in keyboard.menus]
        for menu, commands in zip(self._menus, keyboard.menus.values(), strict=True):
            menu.setToolTipsVisible(True)
            menu.aboutToShow.connect(self.refresh_menus)
            for command in commands:
                if command is None:
                    menu.addSeparator()
                    continue
                key = keyboard.key_of(command.name)
                action = menu.addAction(_literal(command.title) + f"\t{key}" * bool(key))
                action.setCheckable(bool(command.checked))
                action.triggered.connect(partial(self._run, command))
                self.by_name[command.name] = action

    def discard(self) -> None:
        self._window.menuBar().clear()
        for menu in self._menus:
            menu.deleteLater()

    def _run(self, command: Command, _checked: bool = False) -> None:
        self._window.run(command)
        self.refresh_buttons()

    def _refresh(self, control: QAction | QToolButton, command: Command, tip: str) -> None:
        reason = command.need(self._window)
        control.setEnabled(not reason)
        control.setToolTip(f"<nobr>{escape(reason or tip)}</nobr>" if reason or tip else "")
        if command.checked:
            control.setChecked(not reason and command.checked(self._window))

    def refresh_menus(self) -> None:
        for name, action in self.by_name.items():
            self._refresh(action, self._keyboard.commands[name], "")

    def refresh_buttons(self) -> None:
        for button, command in self._buttons:
            self._refresh(button, command, command.title)

    def button(self, name: str, text: str = "", swatch: str = "", key: bool = True) -> QToolButton:
        command, button = self._keyboard.commands[name], QToolButton()
        shown = self._keyboard.key_of(name) if key else ""
        button.setText(_literal(text or command.title) + f" ({_literal(shown)})" * bool(shown))
        button.setAutoRaise(True)
        button.setCheckable(bool(command.checked))
        button.setFocusPolicy(Qt.NoFocus)
        if command.checked:
            button.setStyleSheet(_SWITCH)
        if swatch:
            button.setIcon(_swatch(swatch))
            button.setToolButtonStyle(Qt.ToolButtonTextBesideIcon)
        button.clicked.connect(partial(self._run, command))
        self._buttons.append((button, command))
        return button

    def fill_toolbar(self, bar: QToolBar) -> None:
        desk = self._window.desk
        self._buttons = [pair for pair in self._buttons if pair[0].parent() is not bar]
        bar.clear()
        for button, _ in self._buttons:  # a style sheet keeps the palette that it first saw
            button.setStyleSheet(button.styleSheet())
        scheme, look = desk.scoring.scheme, desk.look
        groups = [
            [
                self.button(stage_command_name(scheme, code), swatch=look.stages[code])
                for code in scheme.codes
            ],
            [
                self.button("ma_toggle", "Microarousal", look.ma),
                self.button("uncertain"),
                self.button("artefact"),
            ],
            [self.button(name, key=False) for name in ("undo", "redo", "auto_advance")],
        ]
        for group in groups:
            for button in group:
                bar.addWidget(button)
            bar.addSeparator()
        if desk.recording:
            kinds = QComboBox(focusPolicy=Qt.NoFocus, toolTip="What a drag on a trace marks")
            kinds.addItems([f"Mark: {kind}" for kind in desk.event_kinds])
            kinds.setCurrentIndex(desk.event_kinds.index(desk.event_kind))
            kinds.activated.connect(lambda at: setattr(desk, "event_kind", desk.event_kinds[at]))
            bar.addWidget(kinds)
        space = QWidget()
        space.setSizePolicy(QSizePolicy.Expanding, QSizePolicy.Preferred)
        bar.addWidget(space)
        for title in self._window.docks:
            bar.addWidget(self.button(title.lower(), key=False))
