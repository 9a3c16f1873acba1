"""Whatever can fail: sites, risk groups and links, under one series of numbers in that order."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..results.data import ResultData


class Parts:
    def __init__(self, result: ResultData) -> None:
        self._question, self._links = result.question, result.link_table
        self.group_names = result.members.names
        self.first_group = result.vertices.count
        self.first_link = self.first_group + len(self.group_names)

    def groups(self, names: Iterable[str]) -> list[int]:
        return [self._by_name[name] for name in names]

    def links(self, edges: ArrayLike) -> Array:
        """Both directions of a link are one part."""
        return self.first_link + self._links.link(np.asarray(edges, np.int64))

    def cuts(self, tail: ArrayLike, edge: ArrayLike) -> Array:
        return np.where(np.asarray(edge) < 0, tail, self.links(edge)).astype(np.int64)

    def is_site(self, parts: Array) -> Array:
        return parts < self.first_group

    def is_link(self, parts: Array) -> Array:
        return parts >= self.first_link

    def is_examined(self, parts: Array) -> Array:
        """Whether the question asks for paths that do not both use such a part."""
        question = self._question
        of_site = np.isin(parts, question.hubs) | (question.disjoint == "vertex")
        return self.is_link(parts) | np.where(self.is_site(parts), of_site, question.srlg)

    @cached_property
    def _by_name(self) -> dict[str, int]:
        return {name: self.first_group + number for number, name in enumerate(self.group_names)}
