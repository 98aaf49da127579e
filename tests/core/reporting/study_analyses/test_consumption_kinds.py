"""Several kinds of consumption, such as host feeding and parasitism."""

import pytest

import instar
import studies
from cohorts import random_cohort, result_of


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("title", ["Prey - {}".format, str.capitalize])
def test_the_kinds_of_consumption_add_up(tmp_path, seed, title):
    cohort = random_cohort(seed)
    analysis = instar.analyze(
        instar.read(studies.parasitoid(tmp_path, cohort, title), strict=True), resamples=200
    )
    *kinds, whole = (one[0] for one in analysis.by_kind().values())
    assert [name.lower() for name in analysis.kinds] == list(studies.KINDS)
    for key in ("C0", "psi", "omega", "Qp", "prey:Larva", "c_j:Female"):
        assert whole.value(key) == pytest.approx(result_of(cohort).value(key), 1e-12)
        assert sum(one.resamples[key] for one in kinds) == pytest.approx(
            whole.resamples[key], 1e-9, nan_ok=True
        )
    assert kinds[1].value("C0") == pytest.approx(
        result_of(studies.split_by_kind(cohort)["parasitism"]).value("C0"), 1e-12
    )
    assert instar.table(analysis, "kinds", printed=True)[-1][0] == "All kinds (killing)"
    assert "Net killing rate" in instar.table(analysis, "consumption")[1][0]
