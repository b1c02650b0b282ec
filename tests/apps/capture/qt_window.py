"""A Qt 6 window that asks for a core context, prints what it got, and draws three frames."""

import sys

from PyQt6.QtGui import QColor, QGuiApplication, QPainter, QSurfaceFormat
from PyQt6.QtOpenGL import QOpenGLWindow


class Window(QOpenGLWindow):
    frames = 0

    def paintGL(self) -> None:
        painter = QPainter(self)
        painter.fillRect(0, 0, 64, 48, QColor("navy"))
        painter.fillRect(8 * self.frames, 8, 20, 20, QColor("orange"))
        painter.end()

    def next_frame(self) -> None:
        self.frames += 1
        if self.frames < 3:
            return self.update()
        given = self.context().format()
        print(given.profile().name, given.version())
        QGuiApplication.exit()


def main() -> None:
    application = QGuiApplication(sys.argv)
    wanted = QSurfaceFormat()
    wanted.setVersion(3, 3)
    wanted.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    window = Window()
    window.setFormat(wanted)
    window.resize(64, 48)
    window.frameSwapped.connect(window.next_frame)
    window.show()
    application.exec()


main()
