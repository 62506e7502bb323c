"""The assignments, in the order of the course."""

from windlib._teaching import eddies, fluxes, load

ASSIGNMENTS = {a.name: a for a in (fluxes.ASSIGNMENT, eddies.ASSIGNMENT, load.ASSIGNMENT)}


def stem(assignment: str) -> str:
    """The name of its files, such as ``1-fluxes``."""
    return f"{list(ASSIGNMENTS).index(assignment) + 1}-{assignment}"
