"""A message is data: a wording with named fields, and the values that fill them.

It is also the English text itself, so it can go wherever a string can. Code that needs to know what a
message is about looks at its `kind`, and never at its text.
"""

from collections.abc import Mapping


class Message(str):
    kind: str  # the wording with its fields empty, which all messages of one kind share
    values: Mapping[str, object]


def say(wording: str, /, **values: object) -> str:
    """Fill the named fields of a wording, as in say("Row {row} is empty.", row=7)."""
    return _filled(wording, wording, values)


def say_counted(for_one: str, for_many: str, count: int, /, **values: object) -> str:
    """Choose the wording that suits a number, which fills the field {count}."""
    return _filled(for_many, for_one if count == 1 else for_many, {"count": count, **values})


def kind_of(text: str) -> str:
    """Return what all messages of one kind share. A text that is no message is a kind of its own."""
    return text.kind if isinstance(text, Message) else text


def _filled(kind: str, wording: str, values: Mapping[str, object]) -> Message:
    message = Message(wording.format(**values))
    message.kind, message.values = kind, values
    return message
