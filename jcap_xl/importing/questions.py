"""Where a file can be read in two ways, the analyst says which."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from jcap_model.case.names import Names, name_key
from jcap_model.errors import Finding, InputError, refusal
from jcap_model.words import listed, shown
from jcap_xl.inputs.values.numbers import Unreadable, read_number

INSTANCE, CONTRACT_SHARE = "instance", "contract share"
DEMAND, LOSSES = "demand", "losses"
# These are about one import, and not about a kind of file.
ASKED_EACH_TIME = (INSTANCE, DEMAND, LOSSES)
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
        return f"such as {self.choices[0]}" if self.is_open else listed(self.choices, "or", at_most=30)

    def finding(self) -> Finding:
        flag = f'--answer "{self.key}=..."'
        if self.key in (INSTANCE, CONTRACT_SHARE):
            flag = "--" + self.key.replace(" ", "-")
        return Finding(place=self.place, cause=self.text, cure=f"Say so with {flag}: {self.hint}.")


class Answers:
    """The analyst's answers: those `given` beforehand, those from `prompt`, and those kept from before.

    An empty reply is none. A `scope`, such as a column's heading, limits where a kept answer holds.
    """

    def __init__(
        self, given: Mapping[str, str] | None = None, prompt: Callable[[Question], str] | None = None
    ) -> None:
        self._given, self._kept = _by_key(given or {}), _by_key({})
        self._prompt = prompt
        self._used: set[str] = set()
        self._open: dict[str, Question] = {}

    def recall(self, kept: Mapping[str, str]) -> None:
        self._kept = _by_key(kept)

    @property
    def kept(self) -> dict[str, str]:
        """For the next import: the earlier answers, and today's."""
        return dict(self._kept.values())

    def given(self, key: str, scope: str = "", is_private: bool = False) -> str | None:
        """A key that `is_private` may be a customer's name, so only its checksum is kept."""
        label = f"{key} ({scope})" if scope else key
        if is_private:
            label = f"{scope} #{hashlib.sha256(name_key(key).encode()).hexdigest()[:8]}"
        if (found := self._given.get(name_key(key))) is None:
            return self._kept.get(name_key(label), (label, None))[1]
        self._used.add(name_key(key))
        if key not in ASKED_EACH_TIME:
            self._kept[name_key(label)] = label, found[1]
        return found[1]

    def peek(self, key: str) -> str:
        """The answer in lower case, without using or keeping it: it may be to another question."""
        return (self._given.get(name_key(key)) or self._kept.get(name_key(key)) or ("", ""))[1].lower()

    def unused(self) -> list[str]:
        return [spelling for key, (spelling, _) in self._given.items() if key not in self._used]

    def ask(
        self,
        key: str,
        place: str,
        text: str,
        *choices: str,
        is_open: bool = False,
        scope: str = "",
        is_private: bool = False,
    ) -> str:
        """The answer. Without one, the first choice is assumed, so that one run finds all the questions."""
        question, spelt = Question(key, place, text, choices, is_open), Names(choices)
        answer = self.given(key, scope, is_private)
        if answer and not (is_open or spelt.find(answer) or name_key(key) in self._given):
            answer = None  # It was kept from files that offered other choices.
        if answer is None and self._prompt and not self._open and (reply := self._prompt(question)):
            self._given[name_key(key)] = key, reply
            answer = self.given(key, scope, is_private)
            del self._given[name_key(key)]  # Another file may need another answer.
        if answer is None:
            self._open.setdefault(name_key(key), question)
            if self._prompt or len(self._open) >= MOST_QUESTIONS:
                raise InputError([question.finding()])
            return choices[0]
        if not (spelt.find(answer) or is_open):
            raise refusal(place, f"{text} {shown(answer)} is no answer.", f"Answer {question.hint}.")
        return spelt.find(answer) or answer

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


def _by_key(answers: Mapping[str, str]) -> dict[str, tuple[str, str]]:
    return {name_key(key): (key, value.strip()) for key, value in answers.items()}


def answered_number(answer: str, place: str, most: float) -> float:
    try:
        if 0 <= (number := read_number(answer).value) <= most:
            return number
    except Unreadable:
        pass
    raise refusal(place, f"The answer {shown(answer)} is no number from 0 to {most:g}.", "Give one that is.")
