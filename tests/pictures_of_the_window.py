"""Retake the manual's pictures of the window, on a screen of 1366×768.

python packaging/dev.py python tests/pictures_of_the_window.py         those in English
python packaging/dev.py python tests/pictures_of_the_window.py zh_CN   the one in Chinese
"""

import os
import sys
import tempfile
from pathlib import Path

from PySide6.QtWidgets import QDialog

from instar_app import language
from instar_resources import EXAMPLES, FURTHER_EXAMPLES
from language_tour import Tour

IMAGES = Path(__file__).parents[1] / "docs" / "images"
DIALOGS = {"figure": "Figure", "import": "Import form", "new": "A finished study to type in"}


def open_example(tour, path):
    tour.open(path, resamples=100_000)
    tour.window.notice.hide()
    return tour.window.bench


def ladybird(tour, is_english):
    bench = open_example(tour, next(iter(EXAMPLES.values())))
    tour.window.workspace.select("20 °C")
    tour.look("life-table" if is_english else "chinese")
    if not is_english:
        return
    for name, action in DIALOGS.items():
        tour.window.menus.actions[action].trigger()
        tour.settle()
        (dialog,) = filter(QDialog.isVisible, tour.window.findChildren(QDialog))
        tour.look(name, dialog)
        dialog.reject()
    for name, tab in (("data", bench.data), ("projection", bench.projection)):
        bench.tabs.setCurrentWidget(tab)
        tour.look(name)
    for name, key in (("compare", "table"), ("mass-rearing", "rearing")):
        bench.show_analysis(key)
        tour.look(name)


def insecticide(tour):
    bench = open_example(tour, next(iter(FURTHER_EXAMPLES.values())))
    bench.show_analysis("two-way")
    tour.look("factors")
    bench.tabs.setCurrentWidget(bench.paper)
    tour.settle()
    bench.paper.list.setCurrentItem(bench.paper.list.topLevelItem(2))
    tour.look("paper")


def daily_log(tour):
    tour.window.workspace.history.setClean()
    tour.window.opener.open_running_example()
    tour.settle()
    tour.window.notice.hide()
    tour.look("daily-log")


def main(code=language.ENGLISH):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["INSTAR_HOME"] = home
        language.use(code)
        from instar_app.launch import Application

        application, tour = Application(), Tour(IMAGES)
        ladybird(tour, code == language.ENGLISH)
        if code == language.ENGLISH:
            insecticide(tour)
            daily_log(tour)
        tour.window.workspace.history.setClean()
        tour.window.close()
        application.processEvents()


if __name__ == "__main__":
    main(*sys.argv[1:])
