"""The files that ship with Instar: its icon, examples, translations and manual."""

from pathlib import Path

from instar.messages import say

FOLDER = Path(__file__).parent
CATALOGUES = FOLDER / "languages"
ICON = FOLDER / "icon.png"
LEGACY_SAMPLE = FOLDER / "examples" / "Aphid (simulated).xls"
EXAMPLES = {
    say("Ladybird at three temperatures"): FOLDER / "examples" / "Ladybird (simulated).xlsx",
    say("Aphid on two plants"): FOLDER / "examples" / "Aphid (simulated).xlsx",
}
FURTHER_EXAMPLES = {
    say("Insecticide: bioassay, parents and offspring"): FOLDER / "examples" / "Insecticide (simulated).xlsx"
}
RUNNING_EXAMPLE = FOLDER / "examples" / "Daily log (simulated).xlsx"
OTHER_DESIGNS = {
    name: FOLDER / "examples" / f"{stem} (simulated).xlsx"
    for name, stem in {
        say("Mosquitoes reared in cages"): "Groups",
        say("Fruit fly immatures, and adults of another batch"): "Separate cohorts",
        say("Fruit fly adults alone"): "Adults alone",
        say("Fruit fly immatures alone"): "Immatures alone",
        say("Water fleas, by age alone"): "Ages alone",
        say("Aphids, of which some escaped"): "Lost individuals",
    }.items()
}
# A wheel or bundle carries a copy of docs/; a checkout has the original.
MANUAL = FOLDER / "manual" if (FOLDER / "manual").is_dir() else FOLDER.parents[1] / "docs"
