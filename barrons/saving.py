"""A pickled learner names the format of its state, so that every later release can carry it on."""

from typing import Any, TypeVar

# Raise this whenever a learner's state changes, and mend the older ones in its `_upgrade`.
# Releases 0.1.0 and 0.2.0 wrote no number, and count as 0.
FORMAT = 1

Kind = TypeVar("Kind", bound="Saveable")


class Saveable:
    def __reduce__(self) -> tuple[Any, ...]:
        return revive, (type(self), FORMAT), self.__getstate__()

    def __setstate__(self, state: Any) -> None:
        saved_format = vars(self).pop("_saved_format", 0)
        attributes, slots = state if isinstance(state, tuple) else (state, {})
        vars(self).update(attributes)
        for name, value in slots.items():
            setattr(self, name, value)
        if saved_format < FORMAT:
            self._upgrade(saved_format)

    def _upgrade(self, saved_format: int) -> None:
        """Bring a state that was just read, in an older format, to today's."""


def revive(cls: type[Kind], saved_format: int) -> Kind:
    """Pickles name this function. It runs before the state is read, which might fail obscurely."""
    if saved_format > FORMAT:
        raise ValueError(
            f"this {cls.__name__} was saved in format {saved_format}, newer than the {FORMAT} that "
            "this release reads; upgrade barrons"
        )
    blank = object.__new__(cls)
    vars(blank)["_saved_format"] = saved_format
    return blank
