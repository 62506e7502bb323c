"""What an assignment is made of, and the rule that turns sound answers into a key."""

import hashlib
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from windlib._teaching.site import Site

Answers = Mapping[str, float]
ROUNDING = 0.02
"""The share of a value that is allowed for rounding and for constants such as g."""
WIDEST = 0.5
"""If sound methods differ by more than this share of a value, the record is drawn again."""


@dataclass(frozen=True)
class Question:
    unit: str
    sizes: tuple[float, float]
    """Generous limits, less than a factor 1000 apart, which tell 1,234 from 1.234."""
    follows: Callable[[Answers], float] | None = None
    """Proportional to the answer, given the earlier answers and the numbers on the sheet."""
    rounding: float | None = None
    """In `unit`, for an angle, of which a share means nothing."""


@dataclass(frozen=True)
class Campaign:
    """A logger file, and what comes of it."""

    text: str
    given: dict[str, float]
    """The numbers on the student's sheet."""
    sound: Iterable[tuple[str, float]]
    """Each question with its answer by each sound method, the lectures' method first."""
    mistaken: Mapping[str, Sequence[Answers]]
    """The answers with one mistake, by one method or several."""


@dataclass(frozen=True)
class Assignment:
    name: str
    title: str
    questions: dict[str, Question]
    mistakes: dict[str, str]
    """What the feedback says of each. Keys of earlier versions use these ids, so none may go."""
    campaign: Callable[[Site, np.random.Generator], Campaign]
    hints: dict[str, str]
    """For each question, what to check if no known mistake explains a wrong answer."""


@dataclass(frozen=True)
class Key:
    record: str
    """SHA-256 of the logger file."""
    given: dict[str, float]
    answers: dict[str, list[float]]
    """The lowest accepted value, that of the lectures' method, and the highest."""
    mistakes: dict[str, list[dict[str, float]]]

    def accepts(self, question: str, value: float) -> bool:
        low, _, high = self.answers[question]
        return low <= self.comparable(question, value) <= high

    def comparable(self, question: str, value: float) -> float:
        """A direction is taken the short way round, and a tilt without its sign."""
        if question == "direction":
            return _nearest_turn(value, self.answers[question][1])
        return abs(value) if question == "tilt" else value


def draw(assignment: Assignment, site: Site, rng: np.random.Generator) -> tuple[str, Key]:
    """A logger file on which sound methods agree and every mistake shows, and its key."""
    for _ in range(100):
        with np.errstate(all="ignore"):  # a mistake may give no number at all
            campaign = assignment.campaign(site, rng)
            sound: dict[str, list[float]] = {name: [] for name in assignment.questions}
            for name, value in campaign.sound:
                sound[name].append(float(value))
        if "direction" in sound:
            sound["direction"] = [
                _nearest_turn(d, sound["direction"][0]) for d in sound["direction"]
            ]
        if not all(np.ptp(values) <= WIDEST * abs(values[0]) for values in sound.values()):
            continue
        key = Key(
            digest(campaign.text.encode()),
            campaign.given,
            {name: accepted(sound[name], q.rounding) for name, q in assignment.questions.items()},
            {
                mistake: [{q: float(x) for q, x in a.items() if math.isfinite(x)} for a in ways]
                for mistake, ways in campaign.mistaken.items()
            },
        )
        wrong = (answers for ways in campaign.mistaken.values() for answers in ways)
        if not any(all(map(key.accepts, answers, answers.values())) for answers in wrong):
            return campaign.text, key
    raise ValueError(f"found no usable record for the assignment {assignment.name!r}")


def accepted(values: list[float], rounding: float | None) -> list[float]:
    """The range of the sound answers, widened at each end by half itself and by rounding."""
    margin = (max(values) - min(values)) / 2 + (rounding or ROUNDING * abs(values[0]))
    return [min(values) - margin, values[0], max(values) + margin]


def first(answers: Iterable[tuple[str, float]]) -> dict[str, float]:
    """The first answer to each question."""
    return dict(reversed(list(answers)))


def first_and_last(answers: Iterable[tuple[str, float]]) -> list[dict[str, float]]:
    listed = list(answers)
    return [first(listed), dict(listed)]


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _nearest_turn(angle: float, other: float) -> float:
    return other + (angle - other + 180) % 360 - 180
