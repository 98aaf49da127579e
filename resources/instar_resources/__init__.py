"""The files that ship with Instar: its icon, examples and manual."""

from pathlib import Path

FOLDER = Path(__file__).parent
ICON = FOLDER / "icon.png"
LEGACY_SAMPLE = FOLDER / "examples" / "Aphid (simulated).xls"
EXAMPLES = {
    "Ladybird at three temperatures": FOLDER / "examples" / "Ladybird (simulated).xlsx",
    "Aphid on two plants": FOLDER / "examples" / "Aphid (simulated).xlsx",
}
FURTHER_EXAMPLES = {
    "Insecticide: bioassay, parents and offspring": FOLDER / "examples" / "Insecticide (simulated).xlsx"
}
RUNNING_EXAMPLE = FOLDER / "examples" / "Daily log (simulated).xlsx"
OTHER_DESIGNS = {
    name: FOLDER / "examples" / f"{stem} (simulated).xlsx"
    for name, stem in {
        "Mosquitoes reared in cages": "Groups",
        "Fruit fly immatures, and adults of another batch": "Separate cohorts",
        "Fruit fly adults alone": "Adults alone",
        "Fruit fly immatures alone": "Immatures alone",
        "Water fleas, by age alone": "Ages alone",
        "Aphids, of which some escaped": "Lost individuals",
    }.items()
}
# A wheel or bundle carries a copy of docs/; a checkout has the original.
MANUAL = FOLDER / "manual" if (FOLDER / "manual").is_dir() else FOLDER.parents[1] / "docs"
