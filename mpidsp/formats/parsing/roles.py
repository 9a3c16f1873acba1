"""The roles that a user can give to columns, and the kinds of names that can have an alias."""

from ...errors import InputError, option

ROLES = {
    "links": (
        *("tail", "head", "id", "cost", "reverse-cost", "cost-unit", "direction", "groups"),
        "line",
    ),
    "sites": ("site-id", "site-name", "site-x", "site-y", "site-groups", "site-transit"),
}
"""By the table that has the column."""

ALIASES = ("site", "link", "group", "direction", "transit")

_SEVERAL = ("groups", "site-groups")
_NEEDED = ("tail", "head", "cost", "site-id")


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
