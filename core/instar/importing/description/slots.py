"""What a row of a table can be, and the slots that its columns can fill.

The values are the words of the flags and of saved files, so they never change.
"""

from enum import StrEnum

from instar.messages import say


class RowIs(StrEnum):
    DURATIONS = "durations"
    EVENTS = "events"
    CHECKS = "checks"
    DAILY_LOG = "daily log"
    STAGE_LOG = "stage log"
    BROODS = "births"
    GROUP_COUNTS = "group counts"
    COUNTS = "counts"
    PREY_BY_AGE = "prey by age"
    MALES_ALONE = "males alone"
    BIOASSAY = "bioassay"


class Slot(StrEnum):
    IGNORE = "ignore"
    TREATMENT = "treatment"
    FACTOR = "factor"
    ID = "id"
    SEX = "sex"
    STAGE = "stage"
    ADULT = "adult"
    LIFESPAN = "lifespan"
    DIED = "died"
    BIRTH = "birth"
    START = "start"
    END = "end"
    DEATH = "death"
    STUDY_END = "study_end"
    CHECK = "check"
    DAY = "day"
    CLOCK = "clock"
    STATE = "state"
    SPENT = "spent"
    EGGS = "eggs"
    HATCHED = "hatched"
    PREY = "prey"
    UNHATCHED = "unhatched"
    OFFERED = "offered"
    LEFT = "left"
    KIND = "kind"
    COUNT = "count"
    APOP = "apop"
    PERIOD = "period"
    ALIVE = "alive"
    DEAD = "dead"
    CENSORED = "censored"
    EMERGED = "emerged"
    INITIAL = "initial"
    NUMBER = "number"
    CAGE = "cage"
    PREADULT = "preadult"
    PREADULT_SURVIVAL = "preadult_survival"
    FEMALE_SHARE = "female_share"
    PREADULT_N = "preadult_n"
    PREADULT_SD = "preadult_sd"
    MATE = "mate"
    PAIR = "pair"
    OUTCOME = "outcome"
    ENDING = "ending"
    SURVIVED = "survived"
    LOST = "lost"
    EXCLUDED = "excluded"
    INCLUDED = "included"
    REMARK = "remark"
    MEASURE = "measure"
    DOSE = "dose"
    TREATED = "treated"
    KILLED = "killed"
    SURVIVING = "surviving"


SLOT_NAMES = {
    Slot.IGNORE: say("Not read"),
    Slot.TREATMENT: say("Treatment"),
    Slot.FACTOR: say("Another factor"),
    Slot.ID: say("ID"),
    Slot.SEX: say("Sex"),
    Slot.STAGE: say("Days in each stage"),
    Slot.ADULT: say("Days as an adult"),
    Slot.LIFESPAN: say("Whole life span"),
    Slot.DIED: say("Days until death in a stage"),
    Slot.BIRTH: say("Date of birth"),
    Slot.START: say("Start of each stage"),
    Slot.END: say("End of each stage"),
    Slot.DEATH: say("Death or last seen"),
    Slot.STUDY_END: say("End of the study"),
    Slot.CHECK: say("Daily checks"),
    Slot.DAY: say("Date or age"),
    Slot.CLOCK: say("Time of day"),
    Slot.STATE: say("Stage or event"),
    Slot.SPENT: say("Days in that stage"),
    Slot.EGGS: say("Eggs or offspring"),
    Slot.HATCHED: say("Hatched eggs"),
    Slot.PREY: say("Prey eaten"),
    Slot.UNHATCHED: say("Eggs that did not hatch"),
    Slot.OFFERED: say("Prey offered"),
    Slot.LEFT: say("Prey left"),
    Slot.KIND: say("What was counted"),
    Slot.COUNT: say("How many"),
    Slot.APOP: say("Days before the first egg"),
    Slot.PERIOD: say("Later periods of adult life"),
    Slot.ALIVE: say("Number alive"),
    Slot.DEAD: say("Number that died"),
    Slot.CENSORED: say("Number lost"),
    Slot.EMERGED: say("Number that emerged"),
    Slot.INITIAL: say("Number at the start"),
    Slot.NUMBER: say("Insects in the row"),
    Slot.CAGE: say("Cage or block"),
    Slot.PREADULT: say("Preadult time"),
    Slot.PREADULT_SURVIVAL: say("Preadult survival"),
    Slot.FEMALE_SHARE: say("Share of females"),
    Slot.PREADULT_N: say("Newborns used for the preadult values"),
    Slot.PREADULT_SD: say("SD of the preadult time"),
    Slot.MATE: say("ID of the mate"),
    Slot.PAIR: say("Pair"),
    Slot.OUTCOME: say("Fate (died or lost)"),
    Slot.ENDING: say("How a lost one counts"),
    Slot.SURVIVED: say("Completed development"),
    Slot.LOST: say("Marked as lost"),
    Slot.EXCLUDED: say("Marked to leave out"),
    Slot.INCLUDED: say("Marked to use"),
    Slot.REMARK: say("Remarks"),
    Slot.MEASURE: say("Measurements"),
    Slot.DOSE: say("Dose"),
    Slot.TREATED: say("Number treated"),
    Slot.KILLED: say("Number dead"),
    Slot.SURVIVING: say("Number that survived"),
}

OF_A_STAGE = (Slot.STAGE, Slot.DIED, Slot.START, Slot.END)  # each column is of one named stage
TALLIES = (Slot.ALIVE, Slot.DEAD, Slot.CENSORED, Slot.EMERGED)
OF_ONE_SEX = (Slot.ADULT, Slot.LIFESPAN, Slot.DEATH, Slot.OUTCOME, Slot.LOST)  # a column may be one sex's
BEFORE_ADULTS = (Slot.PREADULT, Slot.PREADULT_SURVIVAL, Slot.FEMALE_SHARE, Slot.PREADULT_N, Slot.PREADULT_SD)
COUNTS = (Slot.EGGS, Slot.HATCHED, Slot.PREY, Slot.UNHATCHED, Slot.OFFERED, Slot.LEFT)
FATES = (Slot.OUTCOME, Slot.LOST, Slot.SURVIVED, Slot.EXCLUDED, Slot.INCLUDED, Slot.REMARK)
DURATIONS = (Slot.STAGE, Slot.ADULT, Slot.LIFESPAN, Slot.DIED, Slot.PERIOD, Slot.SPENT)
MOMENTS = (Slot.BIRTH, Slot.START, Slot.END, Slot.DEATH, Slot.STUDY_END, Slot.DAY)
LIVES = (*DURATIONS, Slot.START, Slot.END, Slot.DEATH, Slot.CHECK, Slot.STATE, *TALLIES)
# A column that is given one of these slots takes the place of the column that had it.
SINGLE = (
    *(Slot.ID, Slot.SEX, Slot.DAY, Slot.STATE, Slot.SPENT, Slot.ADULT, Slot.LIFESPAN, Slot.BIRTH),
    *(Slot.STUDY_END, Slot.NUMBER, Slot.INITIAL, Slot.COUNT, Slot.KIND, Slot.MATE, Slot.PAIR, Slot.APOP),
    *(Slot.DOSE, Slot.TREATED),
)
MEANS = {RowIs.PREY_BY_AGE: "prey_by_age", RowIs.MALES_ALONE: "lone_male_prey"}  # fields of a Treatment
ONE_ROW_EACH = (RowIs.DURATIONS, RowIs.EVENTS, RowIs.CHECKS, RowIs.COUNTS)
ORIGINS = {
    "": say("Let Instar work it out"),
    "birth": say("Birth"),
    "emergence": say("Adult emergence"),
    "laying": say("The first egg"),
}


def shape_of_individuals(slots: set[Slot]) -> RowIs:
    """Tell the shape of a table with a row for each individual from the slots that its columns fill."""
    if Slot.CHECK in slots:
        return RowIs.CHECKS
    if slots & {Slot.START, Slot.END}:
        return RowIs.EVENTS
    if slots & set(DURATIONS):
        return RowIs.DURATIONS
    return RowIs.EVENTS if Slot.DEATH in slots else RowIs.COUNTS
