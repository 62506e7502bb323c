"""Comparing answers with a key: marks, carried errors, likely mistakes and others' answers."""

import itertools
import math
from collections.abc import Iterator

from windlib._teaching.key import Answers, Assignment, Key

RIGHT, CARRIED, WRONG = "right", "follows from your earlier answers", "wrong"


def verdicts(assignment: Assignment, key: Key, values: Answers) -> dict[str, str]:
    """For each answer given. One that follows correctly from a wrong one earns its mark."""
    right = {name: value for name, (_, value, _) in key.answers.items()}
    found: dict[str, str] = {}
    for name in (name for name in key.answers if name in values):
        value, erred = values[name], WRONG in found.values()
        found[name] = RIGHT if key.accepts(name, value) else WRONG
        if erred and found[name] == WRONG and (follows := assignment.questions[name].follows):
            try:
                factor = follows({**key.given, **values}) / follows(key.given | right)
                if key.accepts(name, value / factor):
                    found[name] = CARRIED
            except (ArithmeticError, ValueError, KeyError):  # from an absurd or absent answer
                pass
    return found


def mistakes(key: Key, values: Answers) -> list[str]:
    """The mistakes that best explain the wrong answers, if any does."""
    wrong = {name for name, value in values.items() if not key.accepts(name, value)}
    fits = []
    for names, predicted in _hypotheses(key):
        changed = {q for q in values if q in predicted and not key.accepts(q, predicted[q])}
        gaps = {q: _gap(key, q, values[q], predicted[q]) for q in wrong & predicted.keys()}
        hits = {q for q, gap in gaps.items() if gap <= 2}
        if not hits & changed:  # a near miss of the right value is near any prediction of it
            continue
        misses = len(changed - wrong) + len(changed & wrong - hits) / 2
        # Two mistakes at once must explain more than one does, or chance would often find a pair.
        cost = misses + 1.5 * (len(names) - 1) + sum(gaps[q] for q in hits) / 100
        fits.append((names, hits, cost, changed))
    found: list[str] = []
    while wrong and fits:
        names, hits, cost, changed = max(fits, key=lambda fit: len(fit[1] & wrong) - fit[2])
        if len(hits & wrong) <= cost:
            break
        found += [name for name in names if name not in found]
        wrong -= hits | changed  # what it spoils is no evidence of a further mistake
    return found


def _hypotheses(key: Key) -> Iterator[tuple[tuple[str, ...], Answers]]:
    """Each mistake, and each pair, whose effects are taken to multiply."""
    for name, ways in key.mistakes.items():
        yield from (((name,), answers) for answers in ways)
    for pair in itertools.combinations(key.mistakes, 2):
        for a, b in itertools.product(*(key.mistakes[name][:2] for name in pair)):
            yield pair, {q: a[q] * b[q] / key.answers[q][1] for q in a.keys() & b.keys()}


def _gap(key: Key, question: str, value: float, predicted: float) -> float:
    """In tolerances. Methods differ more after a gross mistake, so the tolerance grows with it."""
    low, right, high = key.answers[question]
    tolerance = (high - low) / 2
    if question == "direction":
        return abs((value - predicted + 180) % 360 - 180) / tolerance
    if (ratio := key.comparable(question, value) / (predicted or math.inf)) <= 0:
        return math.inf
    grossness = max(0, abs(math.log(abs(predicted / right))) - 1)
    return abs(math.log(ratio)) / (tolerance / abs(right) + grossness / 4)


def fit_another(own: Key, other: Key, values: Answers) -> bool:
    """Whether the answers belong to another record, beyond what chance gives in a large class."""
    theirs = [name for name, value in values.items() if other.accepts(name, value)]
    if len(theirs) < len(own.answers) - 1:
        return False
    return sum(not own.accepts(name, values[name]) for name in theirs) >= 3


def explained(key: Key, values: Answers) -> bool:
    """Whether a mistake or two on the student's own record give all answers but one."""
    return any(
        sum(q in predicted and _gap(key, q, x, predicted[q]) <= 1 for q, x in values.items())
        >= len(values) - 1
        for _, predicted in _hypotheses(key)
    )
