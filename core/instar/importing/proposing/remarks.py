"""Ask about remarks that Instar cannot read, where they may say why a life was cut short."""

from zlib import crc32

from instar.importing.asking import Asker, Settled
from instar.importing.description.slots import FATES, LIVES, ONE_ROW_EACH, Slot
from instar.importing.description.tables import Column
from instar.importing.reading.cells import TableCells
from instar.messages import say
from instar.problems import listed
from instar.vocabulary import words
from instar.vocabulary.codes import may_say_lost, says_exclude, says_lost
from instar.vocabulary.numbers import is_nothing

_MOST_NAMED = 4


def remarks_of_losses(cells: TableCells, column: Column, asker: Asker) -> list[str]:
    """List the unknown remarks that the owner says are losses. Without asking, they would count as deaths."""
    table, header = cells.table, cells.code_header(column)
    says_who_died = table.having(*FATES[:2])
    if says_who_died or cells.grid.is_own or table.shape not in ONE_ROW_EACH:
        return []
    unknown = {
        row: text
        for row in cells.rows
        if (text := cells.text(row, column)) and _is_unknown(text) and not asker.told_code(header, text)
    }
    if not unknown:
        return []
    of_a_life = [other.index for other in table.having(*LIVES) if other.slot is not Slot.CHECK]
    filled = {row: sum(bool(cells.lines[row][index]) for index in of_a_life) for row in cells.rows}
    longest = max(filled.values())
    of_whole_lives = {text for row, text in unknown.items() if filled[row] == longest}
    doubtful = {row: text for row, text in unknown.items() if text not in of_whole_lives}
    if not doubtful:
        return []
    texts = list(dict.fromkeys(doubtful.values()))
    cause = say(
        "Some records end early, with remarks that Instar does not know: {remarks}. What happened to these "
        "insects? If the answers differ, choose a meaning for each remark in the import form.",
        remarks=listed((f"'{text[:40]}'" for text in texts), _MOST_NAMED),
    )
    answers = {"dead": say("They died naturally"), "lost": say("They were lost, or killed by accident")}
    where = cells.grid.among((row, column.index) for row in doubtful)
    # An answer is about these remarks alone, and must not settle others on another sheet or in a later file.
    key = f"remarks {crc32(' '.join(sorted(texts)).encode()):08x}"
    answer = asker.ask(key, cause, answers, where, Settled.BY_CUSTOM)
    return texts if answer == "lost" else []


def _is_unknown(text: str) -> bool:
    """Remarks that may exclude an insect, or that mention a loss, have questions of their own."""
    if is_nothing(text) or says_lost(text) or may_say_lost(text) or says_exclude(text):
        return False
    return any(word not in words.KNOWN and word[0].isalpha() for word in words.tokens(text))
