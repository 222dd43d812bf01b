"""Where a file can be read in two ways, the analyst says which."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from jcap_model.case.names import name_key
from jcap_model.errors import Finding, InputError, refusal
from jcap_model.words import listed, shown

INSTANCE, CONTRACT_SHARE = "instance", "contract share"
MOST_QUESTIONS = 20


@dataclass(frozen=True)
class Question:
    """`key` names it in an answer. Unless it `is_open`, the answer must be one of the `choices`."""

    key: str
    place: str
    text: str
    choices: Sequence[str]
    is_open: bool = False

    @property
    def hint(self) -> str:
        return f"such as {self.choices[0]}" if self.is_open else listed(self.choices, "or", at_most=12)

    def finding(self) -> Finding:
        flag = f'--answer "{self.key}=..."'
        if self.key in (INSTANCE, CONTRACT_SHARE):
            flag = "--" + self.key.replace(" ", "-")
        return Finding(place=self.place, cause=self.text, cure=f"Say so with {flag}: {self.hint}.")


class Answers:
    """The analyst's answers: those `given` beforehand, and those from `prompt`. An empty reply is none."""

    def __init__(
        self, given: Mapping[str, str] | None = None, prompt: Callable[[Question], str] | None = None
    ) -> None:
        self._given = {name_key(key): (key, value.strip()) for key, value in (given or {}).items()}
        self._prompt = prompt
        self._used: set[str] = set()
        self._open: dict[str, Question] = {}

    def given(self, key: str) -> str | None:
        if (found := self._given.get(name_key(key))) is None:
            return None
        self._used.add(name_key(key))
        return found[1]

    def unused(self) -> list[str]:
        return [spelling for key, (spelling, _) in self._given.items() if key not in self._used]

    def ask(self, key: str, place: str, text: str, *choices: str, is_open: bool = False) -> str:
        """The answer. Without one, the first choice is assumed, so that one run finds all the questions."""
        question = Question(key, place, text, choices, is_open)
        answer = self.given(key)
        if answer is None and self._prompt and not self._open and (answer := self._prompt(question) or None):
            self._given[name_key(key)] = key, answer
            self._used.add(name_key(key))
        if answer is None:
            self._open.setdefault(name_key(key), question)
            if self._prompt or len(self._open) >= MOST_QUESTIONS:
                raise InputError([question.finding()])
            return choices[0]
        chosen = [choice for choice in choices if name_key(choice) == name_key(answer)]
        if not (chosen or is_open):
            raise refusal(place, f"{text} {shown(answer)} is no answer.", f"Answer {question.hint}.")
        return chosen[0] if chosen else answer

    @contextmanager
    def all_needed(self) -> Iterator[None]:
        """Raises InputError with any unanswered questions, in place of a fault that assuming may cause."""
        try:
            yield
        except InputError:
            if not self._open:
                raise
        if self._open:
            raise InputError(question.finding() for question in self._open.values())
