"""Draw docs/images/shapes.png: `python packaging/dev.py python tests/pictures_of_shapes.py`.

Each small sheet is made up. It is shown as the import form shows it.
"""

import csv
import io
from pathlib import Path

from PySide6.QtWidgets import QGridLayout, QWidget

from instar.importing.description.flags import with_option
from instar.importing.description.tables import Reading
from instar.importing.files.loading import pasted
from instar.importing.shapes import SHAPES
from instar.importing.source import Import
from instar_app.dialogs.import_form.sheet import SheetView
from instar_app.launch import Application
from instar_app.widgets.fields import label

SHEETS = {
    "durations": "ID,Sex,Egg,Larva,Pupa,Adult\n1,F,4,11,5,40\n2,M,4,10,5,31\n3,N,4,3,,",
    "events": "ID,Sex,Laid,Hatched,Emerged,Died\n1,F,2025-03-01,2025-03-05,2025-03-21,2025-04-30\n"
    "2,M,2025-03-01,2025-03-05,2025-03-20,2025-04-20\n3,,2025-03-01,2025-03-06,,2025-03-09",
    "checks": "ID,1,2,3,4,5,6,7,8\n1,N1,N1,N2,N2,1,5,6,dead\n2,N1,N2,N2,0,4,3,dead,\n3,N1,N1,dead,,,,,",
    "daily log": "ID,Day,Stage,Eggs\n1,1,Egg,\n1,2,Larva,\n1,3,Female,7\n1,4,dead,",
    "stage log": "ID,Sex,Stage,Duration\n1,F,Egg,4\n1,F,Larva,11\n1,F,Adult,9\n2,M,Egg,4\n2,M,Larva,3",
    "births": "Mother,Age,Brood size\n1,8,12\n1,11,15\n2,9,10\n2,12,17",
    "group counts": "Age,Egg,Larva,Female,Male,Eggs\n0,20,0,0,0,0\n1,0,18,0,0,0\n2,0,3,8,6,41\n3,0,0,9,7,60",
    "counts": "Female,Eggs day 1,Eggs day 2,Eggs day 3,Eggs day 4\n1,0,12,15,9\n2,3,10,,\n3,0,0,14,11",
}

application, page = Application(), QWidget()
places = QGridLayout(page)
for number, (shape, text) in enumerate(SHEETS.items()):
    source = Import([pasted("\n".join(map("\t".join, csv.reader(io.StringIO(text)))))])
    imported, view = source.read(with_option(Reading(), "table", f"A1:Z9={shape}")), SheetView()
    table = imported.tables[0].table
    view.show_sheet(imported.grids[0], [table], table, ())
    view.setFixedSize(600, 170)
    row, column = divmod(number, 2)
    places.addWidget(label(f"{shape}: each row is {SHAPES[table.shape].label}", bold=True), 2 * row, column)
    places.addWidget(view, 2 * row + 1, column)
page.show()
application.processEvents()
page.grab().save(str(Path(__file__).parents[1] / "docs" / "images" / "shapes.png"))
