from typing import Any

from ..parsing.book import of_text

DEMANDS = "demands"


def chosen(table: Any, options: Any, is_header: Any, subject: str, _: Any) -> Any:
    return of_text(table, options, is_header).choose(subject, options.sheet, is_header), None
