"""The files that ship with Instar: its icon, examples and manual."""

from pathlib import Path

FOLDER = Path(__file__).parent
ICON = FOLDER / "icon.png"
LEGACY_SAMPLE = FOLDER / "examples" / "Aphid (simulated).xls"
EXAMPLES = {
    "Ladybird at three temperatures": FOLDER / "examples" / "Ladybird (simulated).xlsx",
    "Aphid on two plants": FOLDER / "examples" / "Aphid (simulated).xlsx",
}
# A wheel or bundle carries a copy of docs/; a checkout has the original.
MANUAL = FOLDER / "manual" if (FOLDER / "manual").is_dir() else FOLDER.parents[1] / "docs"
