"""What is approximated or left out in reading a fit, said once for all the fleets that it concerns."""


class Notes:
    def __init__(self) -> None:
        self._names: dict[str, list[str]] = {}

    def add(self, sentence: str, *names: str) -> None:
        """The names are listed in place of the sentence's ``{}``."""
        self._names.setdefault(sentence, []).extend(names)

    def sentences(self) -> list[str]:
        return [
            sentence.replace("{}", ", ".join(dict.fromkeys(names))) if names else sentence
            for sentence, names in self._names.items()
        ]
