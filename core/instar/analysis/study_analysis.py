"""The analysis of a whole study: each treatment's results, and how they compare."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar, cast

from instar.analysis.comparing.comparison import Comparison, compare, group_of, is_powerless, together
from instar.analysis.comparing.factors import Factors
from instar.analysis.life_table.building_timeline import NotApplicable
from instar.analysis.life_table.estimating import life_table
from instar.analysis.life_table.parameters import ROWS
from instar.analysis.life_table.results import Estimate, Result
from instar.analysis.study.thermal_line import ThermalLine, temperatures_of, thermal_lines
from instar.analysis.uncertainty import cautions
from instar.analysis.uncertainty.derived_estimates import ratio_to
from instar.analysis.uncertainty.resampling import Progress, require_room, store_for, with_errors
from instar.cohort import ADULT, FEMALE, MALE
from instar.messages import say
from instar.problems import InputError, Problem, listed, refusal
from instar.process_settings import one_thread
from instar.settings import Settings
from instar.study import Study
from instar.worker_processes import spare_cores

Item = TypeVar("Item")
Kept = TypeVar("Kept")


@dataclass(frozen=True, eq=False)
class Analysis:
    """`analysis["25 °C"]` or `analysis[0]` is a Result. Comparisons are made when first asked for."""

    study: Study = field(repr=False)
    settings: Settings
    treatments: tuple[Result, ...]
    left_out: tuple[Problem, ...] = ()
    # Scripts get tests and ratios also where the errors are uncertain, each with its caution.
    is_for_scripts: bool = field(default=False, repr=False)
    _compared: dict[tuple[tuple[str, ...], ...], Comparison] = field(
        default_factory=dict, init=False, repr=False
    )
    _ratios: dict[str, dict[str, Estimate]] = field(default_factory=dict, init=False, repr=False)
    _variants: dict[Settings, "Analysis"] = field(default_factory=dict, init=False, repr=False)

    _kept: dict[str, Any] = field(default_factory=dict, init=False, repr=False)

    def kept(self, name: str, work: Callable[[], Kept]) -> Kept:
        """Work something out once, for the tables, figures and JSON that all need it."""
        if name not in self._kept:
            self._kept[name] = work()
        return cast(Kept, self._kept[name])

    @cached_property
    def _twin(self) -> "Analysis":
        twin = replace(self, is_for_scripts=not self.is_for_scripts)
        vars(twin).update(_compared=self._compared, _variants=self._variants, _kept=self._kept)
        return twin

    def for_scripts(self, is_so: bool = True) -> "Analysis":
        """Return the same results as scripts get them; or, if not `is_so`, as they may be printed."""
        return self if is_so == self.is_for_scripts else self._twin

    def __getitem__(self, treatment: str | int) -> Result:
        if isinstance(treatment, int):
            return self.treatments[treatment]
        return self._by_name[treatment]

    @cached_property
    def _by_name(self) -> dict[str, Result]:
        return {result.name: result for result in self.treatments}

    @property
    def problems(self) -> tuple[Problem, ...]:
        own = (problem for result in self.treatments for problem in result.problems)
        return tuple(dict.fromkeys((*self.study.problems, *self.left_out, *self.cautions, *own)))

    @property
    def cautions(self) -> tuple[Problem, ...]:
        """About comparing these treatments."""
        steps = sorted({result.step for result in self.treatments if result.value("r") is not None})
        found = []
        if (most := max(map(len, self.sets))) > 1 and self.has_errors and is_powerless(self.settings, most):
            found.append(
                Problem("warning", cautions.POWERLESS, say("Use more resamples, or fewer treatments."))
            )
        if len(steps) < 2:
            return tuple(found)
        cause = say(
            "The treatments have different age steps ({steps} d), which shifts r, λ and T a little.",
            steps=", ".join(f"{step:.3g}" for step in steps),
        )
        return (
            *found,
            Problem("warning", cause, say("To compare them, choose one age step in the settings.")),
        )

    @property
    def has_errors(self) -> bool:
        """Tell whether standard errors were computed."""
        return any(result.resamples for result in self.treatments)

    @cached_property
    def keys(self) -> list[str]:
        """Every treatment's parameter keys. One that only some have stands where they have it."""
        merged: list[str] = []
        for result in self.treatments:
            position = 0
            for key in result.parameters:
                if key not in merged:
                    merged.insert(position, key)
                position = merged.index(key) + 1
        return merged

    def compare(self, key: str) -> Comparison:
        """The treatments that have this parameter, pair by pair; with `by`, within each of its levels."""
        return self.compare_within(key, self.sets)

    def compare_each(self, keys: Sequence[str]) -> list[Comparison]:
        """Compare the treatments in each of several parameters, on all of the processor's cores."""
        is_slow = self.settings.test_used == "bootstrap" and len(self.treatments) > 2
        return in_threads(self.compare, keys) if is_slow else list(map(self.compare, keys))

    def compare_within(self, key: str, sets: Iterable[Sequence[str]]) -> Comparison:
        """Compare each set of treatments by itself, with letters of its own."""

        def among(names: Sequence[str]) -> Comparison:
            return self._compare([(self[name], key, name) for name in names])

        found = list(map(among, sets))
        return found[0] if len(found) == 1 else together(found)

    @cached_property
    def factors(self) -> Factors:
        return Factors(result.cohort for result in self.treatments)

    @property
    def by(self) -> str:
        """The factor of the settings, if these treatments have it."""
        return self.settings.by if self.settings.by in self.factors.names else ""

    @cached_property
    def sets(self) -> list[list[str]]:
        """The names of the treatments that are compared with each other."""
        return list(self.factors.by_level(self.by).values()) if self.by else [list(self._by_name)]

    @property
    def control(self) -> Result | None:
        return self._by_name.get(self.settings.relative_to)

    def ratios(self, key: str) -> dict[str, Estimate]:
        """Divide each treatment's value by that of the control, which `relative_to` names."""
        if (control := self.control) is None:
            raise refusal(
                say("No control is chosen among these treatments."),
                say("Choose the treatment to compare the others with."),
            )
        if key not in self._ratios:
            self._ratios[key] = {
                result.name: ratio_to(result, control, key, self.is_for_scripts) for result in self.treatments
            }
        return self._ratios[key]

    @cached_property
    def thermal(self) -> tuple[ThermalLine, ...]:
        return thermal_lines(self.treatments, self.factors)

    @property
    def kinds(self) -> list[str]:
        """List the kinds of consumption that any treatment has."""
        return list(dict.fromkeys(name for result in self.treatments for name, _ in result.cohort.kinds))

    def by_kind(self, progress: Progress | None = None) -> dict[str, "Analysis"]:
        """Analyse each kind of consumption, and under '' of their sum, all from the same resamples."""
        if len(self.kinds) < 2:
            remedy = say("Give each kind a sheet, named as in 'Prey - host feeding'.")
            raise refusal(say("There are fewer than two kinds of consumption."), remedy)
        return {
            name: self.variant(replace(self.settings, series=name), progress) for name in (*self.kinds, "")
        }

    def compare_stages(self, treatment: str, kind: str) -> Comparison:
        """Compare one treatment's stages in 'duration', 'prey' or 'c_j', but not those that took nothing."""
        result = self[treatment]
        adults = (ADULT,) if f"{kind}:{ADULT}" in result.parameters else (FEMALE,)
        stages = [stage for stage in (*result.stages[:-2], *adults) if result.value(f"{kind}:{stage}")]
        members = [(result, f"{kind}:{stage}", stage) for stage in stages]
        return self._compare(members, self.settings.for_stages)

    def compare_sexes(self, treatment: str, key: str) -> Comparison:
        """Compare one treatment's females and males, for a key such as 'longevity' or 'prey:L4'."""
        result = self[treatment]
        if self.same_for_both_sexes(treatment, key):
            return Comparison()
        return self._compare([(result, sex_key(key, sex), sex) for sex in (FEMALE, MALE)])

    def same_for_both_sexes(self, treatment: str, key: str) -> bool:
        """One curve of prey by age serves both, so it can show no difference between them."""
        result = self[treatment]
        return (
            bool(result.cohort.prey_by_age)
            and key in result.definitions
            and "prey" in result.definitions[key].needs
        )

    def _compare(
        self, members: Sequence[tuple[Result, str, str]], settings: Settings | None = None
    ) -> Comparison:
        """Each member is a result, the key of its parameter, and the name that it is compared under."""
        groups = [group for member in members if (group := group_of(*member, self.is_for_scripts))]
        what = tuple((group.result.name, group.key, group.name) for group in groups if group.result)
        if what not in self._compared:
            self._compared[what] = compare(groups, settings or self.settings)
        return self._compared[what]

    def variant(self, settings: Settings, progress: Progress | None = None) -> "Analysis":
        """The same treatments under other settings, for showing the two side by side."""
        if settings == self.settings:
            return self
        if settings not in self._variants:
            study = replace(self.study, cohorts=tuple(result.cohort for result in self.treatments))
            self._variants[settings] = analyze_study(study, settings, progress)
        return self._variants[settings].for_scripts(self.is_for_scripts)


def sex_key(key: str, sex: str) -> str:
    """Return the key of a parameter for one sex. Adults of a sex are a stage of their own."""
    return key.removesuffix(ADULT) + sex if key.endswith(f":{ADULT}") else f"{sex.lower()}_{key}"


def require_known(study: Study, settings: Settings) -> None:
    """That the names in the settings are those of this study."""
    factors, cohorts = Factors(study.cohorts), study.cohorts
    temperatures = [f"{degrees:g}" for degrees in temperatures_of(factors).values()]
    for what, given, known in (
        (
            say("kind of consumption"),
            [settings.series],
            [name for cohort in cohorts for name, _ in cohort.kinds],
        ),
        ("factor", [settings.by], factors.names),
        ("treatment", [settings.relative_to], [cohort.name for cohort in cohorts]),
        ("temperature", [f"{degrees:g}" for degrees in settings.temperatures or ()], temperatures),
        ("population", [settings.reference], study.bioassay_references),
        ("row", (*settings.add_rows, *settings.drop_rows), ("all", *ROWS)),
    ):
        if unknown := [name for name in given if name and name not in known]:
            remedy = (
                say("Use one of {names}.", names=listed(dict.fromkeys(known), 80))
                if known
                else say("These data have none.")
            )
            raise refusal(say("There is no {what} '{unknown}'.", what=what, unknown=unknown[0]), remedy)


def analyze_study(study: Study, settings: Settings, progress: Progress | None = None) -> Analysis:
    results: list[Result] = []
    errors: list[Problem] = []
    left_out: list[Problem] = []
    for cohort in study.cohorts:
        try:
            results.append(life_table(cohort.beside(study.kinds), settings))
        except NotApplicable as error:
            left_out += error.problems
        except InputError as error:
            errors += error.problems
    if errors or (study.cohorts and not results):
        raise InputError(errors or left_out)
    return Analysis(study, settings, resample_all(results, progress), tuple(map(as_left_out, left_out)))


def as_left_out(reason: Problem) -> Problem:
    return replace(reason, level="warning", cause=say("Left out. {cause}", cause=reason.cause))


def resample_all(results: Sequence[Result], progress: Progress | None = None) -> tuple[Result, ...]:
    require_room(results)
    # Made here, what is kept does not lie among each thread's passing arrays, whose memory is then reused.
    stores = [store_for(result) for result in results]
    shares = [0.0] * len(results)

    def resampled(index: int) -> Result:
        def report(share: float) -> None:
            shares[index] = share
            if progress:
                progress(sum(shares) / len(shares))

        return with_errors(results[index], report, stores[index])

    # Each treatment has its own random numbers, so how they are shared out changes nothing.
    return tuple(in_threads(resampled, range(len(results))))


def in_threads(work: Callable[[Item], Kept], items: Sequence[Item]) -> list[Kept]:
    if len(items) < 2:
        return list(map(work, items))
    with one_thread():
        pool = ThreadPoolExecutor(spare_cores() + 1)
        try:
            return list(pool.map(work, items))
        finally:
            pool.shutdown(cancel_futures=True)
