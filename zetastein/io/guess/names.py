"""What a column's name says about its role."""

import re
from enum import Enum, auto
from itertools import permutations

# The ends of an edge are sought among so many columns, since every pair of them is tried.
_COLUMNS_SEARCHED = 12
# The characters that hold a cell's first word, if that is one of ours.
_FIRST_WORD = 40


class Role(Enum):
    ITEM = auto()  # names the things that were measured: node, word, rank
    VALUE = auto()  # degree, size
    FREQUENCY = auto()  # count, frequency
    NUMBER = auto()  # n, number: a frequency only after a value, since it may number the rows
    UNKNOWN = auto()


_WORDS = {
    Role.ITEM: "id idx index row rank node vertex item word token term type lemma name label key "
    "user author page site species city event case record obs observation year "
    "plot quadrat transect station subject patient",
    Role.VALUE: "value values xvalue x k m var1 degree degrees deg indegree outdegree size sizes "
    "length deaths links citations",
    Role.FREQUENCY: "count counts cnt frequency frequencies freq occurrences occurences vm",
    Role.NUMBER: "n num number no nr",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words.split()}
_EDGE_ENDS = {
    *("source target", "source destination", "src dst", "src dest", "src trg", "from to"),
    *("1 2", "u v", "i j", "head tail", "tail head", "citing cited", "sender receiver"),
    *("caller callee", "follower followee", "child parent", "parent child", "origin destination"),
    *("id1 id2", " neighbor", " neighbour", " parent", " friend"),
}
_TOTAL = re.compile(
    r"['\"]?(grand |sub-?)?(totals?|sum|summe|gesamt|somme|totale|totaal|suma)\W*", re.IGNORECASE
)

_NO_LABEL = {
    *("none", "null", "nan", "na", "n/a", "n.a.", "#n/a", "unknown", "missing", "undefined"),
    *("unassigned", "unclassified", "unidentified", "not stated", "not reported", "no answer"),
    *("other", "others", "anonymous", "no author name available", "-", "?"),
}


def normal(name: str) -> str:
    """A name as it is compared: without quotes, a trailing comment or letter case."""
    return " ".join(name.partition(" #")[0].strip("'\" ").casefold().split())


def role_of(name: str) -> Role:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|\(.*\)", " ", name)
    roles = [_ROLES.get(word, Role.UNKNOWN) for word in re.findall(r"[^\W_]+", normal(spaced))]
    if len(roles) < 2:
        return roles[0] if roles else Role.UNKNOWN
    if roles[0] in (Role.NUMBER, Role.FREQUENCY):  # number of nodes
        return Role.FREQUENCY
    if roles[-1] is Role.NUMBER:  # node number
        return Role.ITEM if roles[-2] is Role.ITEM else Role.UNKNOWN
    if re.search(r"cumul|\bcum|relativ|\brel|log|%|percent", name.casefold()):
        return Role.UNKNOWN
    return roles[-1]


def is_rank(name: str) -> bool:
    return re.search(r"\b(ranks?|rang)\b", normal(name).replace("_", " ")) is not None


def identifies(name: str) -> bool:
    """Whether numbers under this name stand for things, and not for rows or for time."""
    counts_on = is_rank(name) or re.search(r"index|idx|row|year", normal(name))
    return role_of(name) is Role.ITEM and not counts_on


def is_share(name: str) -> bool:
    """A column of proportions or running totals, even if they are whole numbers."""
    pattern = r"%|percent|pct|proportion|probabilit|\bshare$|cumul|^cum\b|relativ"
    return re.search(pattern, normal(name)) is not None


def is_cumulative(name: str) -> bool:
    return (
        re.search(r"cumul|^cum(\b|_)|cdf|at.?(least|most)|or.?more|≥|>=", normal(name)) is not None
    )


def edge_columns(header: list[str]) -> tuple[int, int] | None:
    """Where the names of an edge's source and target stand."""
    bare = [
        re.sub(r"[\W_]|node|vertex|user|id$", "", normal(name))
        for name in header[:_COLUMNS_SEARCHED]
    ]
    pairs = permutations(range(len(bare)), 2)
    named = (
        (i, j) for i, j in pairs if f"{bare[i]} {bare[j]}" in _EDGE_ENDS and not header[i].isdigit()
    )
    return next(named, None)


def name_bounds(first: str, second: str) -> bool:
    """Whether these are the names of a class's two ends."""
    starts, ends = (set(re.split(r"[\W_]+", normal(name))) for name in (first, second))
    return bool(starts & {"lower", "low", "lo", "min"} and ends & {"upper", "high", "hi", "max"})


def is_blank(name: str) -> bool:
    """As pandas and R leave the name of an index."""
    return re.fullmatch(r"(unnamed: \d+|\.\.\.1)?", normal(name)) is not None


def hints_total(cell: str) -> bool:
    """As in "Total words" or "All", which may also be an item's name."""
    first = re.split(r"[^\w-]+", normal(cell[:_FIRST_WORD]).removeprefix("grand "))[0]
    return first in ("all", "overall") or says_total(first)


def says_total(cell: str) -> bool:
    return _TOTAL.fullmatch(cell) is not None


def may_mean_missing(label: str) -> bool:
    """As programs and surveys write it. Some of these are also ordinary words."""
    return label.strip("()<>[] ").casefold() in _NO_LABEL


def is_year(name: str) -> bool:
    return re.search(r"(^|[\W_])(year|yr|jahr|année|año|ano)$", normal(name)) is not None
