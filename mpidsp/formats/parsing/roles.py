"""The roles that a user can give to columns, and the kinds of names that can have an alias."""

from ...errors import InputError, option

ROLES = {
    "links": (
        *("tail", "head", "id", "cost", "reverse-cost", "cost-unit", "direction", "groups"),
        "line",
    ),
    "sites": ("site-id", "site-name", "site-x", "site-y", "site-groups", "site-transit"),
    "demands": ("demand-source", "demand-sink", "demand-id", "demand-volume", "demand-limit"),
    "routes": (
        *("route-id", "route-source", "route-sink", "route-path", "route-sites", "route-links"),
        *("route-via", "route-backup", "route-backup-sites", "route-backup-links", "route-order"),
        *("route-role", "route-limit"),
    ),
    "groups": (
        *("group-id", "group-links", "group-sites", "group-members", "group-tail", "group-head"),
        "group-kind",
    ),
}
"""By the table that has the column."""

SITE_IN_GROUP = {"site-id": "group-sites", "site-groups": "group-id"}
"""The roles of sites that a file of groups may have too, and what they are there."""

LIMIT_ROLES = {"demands": "demand-limit", "routes": "route-limit"}
"""Their columns are named as TITLE or TITLE:SUM."""

ALIASES = ("site", "link", "group", "direction", "transit", "role", "kind")

_SEVERAL = (
    *("groups", "site-groups", "group-id", "group-links", "group-sites", "group-members"),
    *("route-path", "route-sites", "route-links", "route-via"),
    *("route-backup", "route-backup-sites", "route-backup-links"),
    *LIMIT_ROLES.values(),
)
_NEEDED = ("tail", "head", "cost", "site-id", "demand-source", "demand-sink", "group-id")


def columns(texts: tuple[str, ...]) -> list[tuple[str, str]]:
    """Each (role, name) of the option `column`. An empty name says that no column has the role."""
    known = [role for roles in ROLES.values() for role in roles]
    found: list[tuple[str, str]] = []
    for text in texts:
        role, equals, name = (part.strip() for part in text.partition("="))
        role = role.lower().replace("_", "-")
        if not equals or role not in known or (not name and role in _NEEDED):
            raise InputError(
                f"{option('column')} needs ROLE=NAME, not {text!r}; the roles are "
                + ", ".join(known)
            )
        if role not in _SEVERAL and dict(found).get(role, name) != name:
            raise InputError(f"{option('column')} gives the role {role} to two columns")
        found.append((role, name))
    return found


def table_of(role: str) -> str:
    return next(table for table, roles in ROLES.items() if role in roles)


def is_of_rows(text: str) -> bool:
    """Whether a ROLE=NAME is for the demands or the routes, which are read after the graph."""
    [(role, _)] = columns((text,))
    return table_of(role) in ("demands", "routes")


def aliases(texts: tuple[str, ...]) -> list[tuple[str, str, str]]:
    """Each (kind, old, new) of the option `alias`."""
    found = []
    for text in texts:
        kind, _, names = text.partition(":")
        old, equals, new = names.rpartition("=")
        if kind not in ALIASES or not equals:
            raise InputError(
                f"{option('alias')} needs KIND:OLD=NEW, not {text!r}; the kinds are "
                + ", ".join(ALIASES)
            )
        found.append((kind, " ".join(old.split()), " ".join(new.split())))
    return found
