"""The user's ``columns``, laid over the roles that a parser found; and advice on what to name."""

import re
from dataclasses import replace

from windlib.reading import _names, _stamps, _units
from windlib.reading._errors import Blank, Hint, ReadError
from windlib.reading._options import Options
from windlib.reading._record import listed
from windlib.reading._table import MEASURED, TIME, Column, Meaning, Place, has_wind

_HORIZONTAL = ("u", "v", "speed")
_NO_MEAN_WIND = (
    r"gust|max|min|hi|peak|chill|star|\*|sound|run|std|sd|var|sig|rot|fan|rain|shear|err|vert|"
    r"power|level|lat|lon|temp|tilt|pitch|roll|zenith|head|direct\b|wave|current|ship"
)
_LIKELY = {"direction": r"dir|vane|\bwd(?![a-z])", "speed": "speed|spd|wind|vel|anem|cup|^[uv]$"}


def apply(columns: list[Column], options: Options) -> list[Column] | None:
    """The columns with the roles that the user gave. None if one that is named is not there."""
    named: dict[int, Column] = {}
    ignored: list[Meaning] = []
    for key, which in options.columns.items():
        role = _names.of_key(key)
        if which is None:
            ignored.append(role)
        elif (column := find(columns, which)) is None:
            return None
        elif column.position in named:
            raise ReadError(f"columns gives column {which!r} two meanings")
        else:
            named[column.position] = replace(column, meaning=_named(role, column))
    # A sensor stays where its own name puts it, unless the key says otherwise.
    makers = [c for c in named.values() if c.quantity in _HORIZONTAL]
    origin = {c.position: columns[c.position].meaning.place for c in makers}
    home = next((origin[c.position] for c in makers if c.meaning.named), (None, ""))
    selects = any(c.meaning.named for c in makers)
    moves: dict[Place, set[Place]] = {}
    for c in makers:
        moves.setdefault(origin[c.position], set()).add(
            home if c.meaning.named else c.meaning.place
        )

    def settled(column: Column) -> Column:
        if not (role := named.get(column.position, column).meaning).quantity:
            return column
        if column.position in named:
            place = home if role.named and role.quantity in MEASURED else role.place
        elif _gives_way(role, list(named.values()), ignored, options):
            return replace(column, meaning=Meaning())
        elif role.quantity in MEASURED and len(moves.get(role.place, ())) == 1:
            (place,) = moves[role.place]
        elif selects and role.quantity in (*_HORIZONTAL, "w", "speed_std"):
            return replace(column, meaning=Meaning())
        else:
            place = role.place
        return replace(column, meaning=replace(role, height=place[0], label=place[1]))

    return [settled(column) for column in columns] if options.columns else columns


def give_wind(columns: list[Column], options: Options) -> bool:
    return has_wind(column.meaning for column in apply(columns, options) or [])


def find(columns: list[Column], which: str | int) -> Column | None:
    """The one column of this name, or of this number from 1."""
    if isinstance(which, int):
        return columns[which - 1] if 0 < which <= len(columns) else None
    found = [c for c in columns if c.name == which.strip()] or [
        c for c in columns if _units.plain(c.name) == _units.plain(which)
    ]
    return found[0] if len(found) == 1 else None


def _named(role: Meaning, column: Column) -> Meaning:
    """The role under a key, with the unit and the axes that the file gives the column."""
    own, quantity = column.meaning, role.quantity
    alike = own.quantity == quantity or {own.quantity, quantity} <= {*TIME}
    unit = own.unit if alike or _units.find(own.unit, _units.of(quantity)) else ""
    found = Meaning(quantity, unit=role.unit or unit or _names.unit_in(column.name, quantity))
    for cell in column.under if not alike else ():
        found = _names.annotated(found, cell)
    own_axes = role.own_axes or (own.own_axes and alike)
    return replace(role, unit=found.unit, rank=-9, own_axes=own_axes, named=not any(role.place))


def _gives_way(
    role: Meaning, named: list[Column], ignored: list[Meaning], options: Options
) -> bool:
    """Whether a role that the parser found is ruled out by what the user said."""
    quantities = {column.quantity for column in named}
    if role.quantity in TIME:
        clocks = [c for c in named if c.quantity in ("stamp", "clock")]
        if any(other.quantity in ("stamp", "clock") for other in ignored) or (
            quantities & {*TIME} and (role.quantity == "stamp" or options.time_format)
        ):
            return True
        if clocks:  # only a time of day leaves room for a date
            dated = role.quantity not in ("clock", "hour", "minute", "second")
            return not dated or not _stamps.is_time_of_day(clocks[0]) or role.quantity in quantities
    rivals = [column.meaning for column in named] + ignored
    if role.quantity in ("u", "v"):  # components would overrule a speed that is named
        rivals += [
            replace(c.meaning, quantity=role.quantity) for c in named if c.quantity == "speed"
        ]
    return any(
        other.quantity == role.quantity and (other.place == role.place or not any(other.place))
        for other in rivals
    )


def reference(column: Column, columns: list[Column]) -> str | int:
    """How a hint names a column: by number, if its name is not safe to paste."""
    safe = re.fullmatch(r"(?!\d+$|none$)[^,=\"'$`\\!%]+", column.name, re.I)
    unique = find(columns, column.name) is not None
    return column.name if safe and unique and column.name.isprintable() else column.position + 1


def no_wind(columns: list[Column], options: Options) -> ReadError:
    """The error for a table in which no place has a wind."""
    names = [c.name for c in columns if c.name not in ("", f"column {c.position + 1}")]
    if len(names) > 12:  # not all are listed
        names.sort(key=lambda name: not re.search(r"^w[sdv]|wi?nd|spd|speed|dir|vel", name, re.I))
    there = f"the likeliest names are {listed(names)}" if names else "the file has no column names"
    if absent := [c for c in options.columns.values() if c is not None and not find(columns, c)]:
        return ReadError(
            f"columns names {listed(absent)}, which must be a name that occurs once or a number "
            f"from 1 to {len(columns)}; {there}"
        )
    blank = Blank("NAME" if names else "NUMBER")
    hints = _likely_wind(columns) or [
        Hint("for components", columns={"u": blank, "v": blank}),
        Hint("for a cup and a vane", columns={"speed": blank, "direction": blank}),
    ]
    return ReadError(f"found no wind, as u and v or as a speed; {there}", *hints)


def likely(columns: list[Column], quantity: str) -> Column | None:
    """The only column without a role whose name or unit points to a speed, or to a direction."""
    components = [column for column in columns if column.quantity in ("u", "v")]
    found = []
    for column in columns:
        name = _units.plain(column.name)
        # A lone U is the customary symbol of a speed.
        if (column.quantity and [column] != components) or re.search(_NO_MEAN_WIND, name):
            continue
        points_to = (
            other
            for other, words in _LIKELY.items()
            if re.search(words, name)
            or _units.find(_named(Meaning(other), column).unit, _units.of(other))
        )
        if next(points_to, None) == quantity:
            values = column.numbers()
            found += (
                [column] if (values >= 0).any() and not (values[values > -99] < 0).any() else []
            )
    return found[0] if len(found) == 1 else None


def _likely_wind(columns: list[Column]) -> list[Hint]:
    """A hint, if names or units point to just one wind among the columns without a role."""
    chosen = {quantity: likely(columns, quantity) for quantity in ("speed", "direction")}
    if not chosen["speed"]:
        chosen = {key: find(columns, axis) for key, axis in [("ux", "x"), ("uy", "y"), ("w", "z")]}
        if not all(chosen.values()):
            return []
    references = {key: reference(column, columns) for key, column in chosen.items() if column}
    return [Hint("if that is the wind", columns=references)]
