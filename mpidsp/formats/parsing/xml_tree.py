"""XML as a small tree with line numbers. Entities are never expanded, and nothing is fetched."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

from ... import limits
from ...errors import InputError
from .nested import gathered


class Element:
    """Tags are without their namespace prefix."""

    __slots__ = ("attributes", "children", "line", "tag", "text")

    def __init__(self, tag: str, attributes: dict[str, str], line: int) -> None:
        self.tag, self.attributes, self.line = tag, attributes, line
        self.children: list[Element] = []
        self.text = ""

    def all(self, tag: str) -> list[Element]:
        """The children with this tag."""
        return [child for child in self.children if child.tag == tag]

    def within(self, *tags: str) -> Iterator[Element]:
        """The elements at any depth that have one of these tags, in document order."""
        for child in self.children:
            if child.tag in tags:
                yield child
            if child.children:
                yield from child.within(*tags)

    def child_text(self, tag: str) -> str | None:
        return next((child.text for child in self.all(tag)), None)

    def record(self) -> dict[str, Any]:
        """Its attributes and children by name, as JSON would have them."""
        own = [pair for pair in self.attributes.items() if not pair[0].startswith("xmlns")]
        return gathered([*own, *((child.tag, child._value()) for child in self.children)])

    def _value(self) -> Any:
        return self.text or self.record() or ""

    def required(self, name: str) -> str:
        """An attribute, or else a child's text."""
        value = (self.attributes.get(name) or self.child_text(name) or "").strip()
        if not value:
            raise InputError(f"line {self.line}: this <{self.tag}> has no {name}")
        return value


def parse(text: str, *marks: str) -> Element:
    """The root element. Each link or demand has one of the `marks`, and raises the limit."""
    elements = text.count("<") - text.count("</")
    if elements > (most := limits.XML_ELEMENTS + limits.PER_LINK * sum(map(text.count, marks))):
        raise InputError(
            f"the XML has about {elements:,} elements, but the limit is {most:,} for a file with "
            "so few links and demands"
        )
    body = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(body))
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    stack = [Element("", {}, 0)]
    texts: list[list[str]] = [[]]

    def start(tag: str, attributes: dict[str, str]) -> None:
        line = parser.CurrentLineNumber + skipped
        if len(stack) > limits.NESTING:
            raise InputError(f"line {line}: elements are nested more than {limits.NESTING} deep")
        element = Element(tag.rpartition(":")[2], attributes, line)
        stack[-1].children.append(element)
        stack.append(element)
        texts.append([])

    def end(_: str) -> None:
        stack.pop().text = "".join(texts.pop()).strip()

    def refuse_entity(name: str, *_: object) -> None:
        raise InputError(
            f"line {parser.CurrentLineNumber + skipped}: the XML entity {name!r} is not expanded, "
            "for safety; write its text in its place"
        )

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda data: texts[-1].append(data)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(body.encode(errors="replace"), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        if cause.startswith(("no element", "unclosed")):
            cause += "; the file may be cut short"
        raise InputError(f"line {error.lineno + skipped}: malformed XML: {cause}") from None
    return stack[0].children[0]
