"""The limit states for which there is no rule here."""

from coldframe.errors import InputError


class NotCovered(InputError):
    """The input is sound, but no rule here gives this strength. A study lists it as unchecked, and goes on."""

    @property
    def reason(self) -> str:
        """As a sentence."""
        text = self.problems[0]
        return text[0].upper() + text[1:] if text.partition(" ")[0] not in ("x", "y") else text
