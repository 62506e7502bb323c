"""Comparing answers with a key: marks, carried errors, likely mistakes and others' answers."""

import itertools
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
        misses = len(changed - wrong) + len(changed & wrong - hits) / 2
        # Two mistakes at once must explain more than one does, or chance would often find a pair.
        cost = misses + 1.5 * (len(names) - 1) + sum(gaps[q] for q in hits) / 100
        fits.append((names, hits, cost))
    found: list[str] = []
    while wrong and fits:
        names, hits, cost = max(fits, key=lambda fit: len(fit[1] & wrong) - fit[2])
        if len(hits & wrong) <= cost:
            break
        found += [name for name in names if name not in found]
        wrong -= hits
    return found


def _hypotheses(key: Key) -> Iterator[tuple[tuple[str, ...], Answers]]:
    """Each mistake, and each pair, whose effects are taken to multiply."""
    yield from (((name,), answers) for name, answers in key.mistakes.items())
    for (one, a), (other, b) in itertools.combinations(key.mistakes.items(), 2):
        yield (one, other), {q: a[q] * b[q] / key.answers[q][1] for q in a.keys() & b.keys()}


def _gap(key: Key, question: str, value: float, predicted: float) -> float:
    """In tolerances, which scale with the predicted value."""
    low, right, high = key.answers[question]
    if question == "direction":
        return abs((value - predicted + 180) % 360 - 180) / ((high - low) / 2)
    tolerance = (high - low) / 2 * abs(predicted / right)
    return abs(key.comparable(question, value) - predicted) / (tolerance or 1e-300)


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
