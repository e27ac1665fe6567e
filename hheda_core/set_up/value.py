"""What a planner says once, and every later list of theirs gets."""

from dataclasses import dataclass, replace

from hheda_core.formats.mapping import TableMapping

MOST_MAPPINGS = 50


@dataclass(frozen=True)
class SetUp:
    mappings: tuple[TableMapping, ...] = ()
    """Newest first."""

    def with_mapping(self, mapping: TableMapping) -> "SetUp":
        others = self.without_mapping(mapping).mappings
        return replace(self, mappings=(mapping.lasting(), *others)[:MOST_MAPPINGS])

    def without_mapping(self, mapping: TableMapping) -> "SetUp":
        """There is one for each kind of table and set of headings."""
        gone = mapping.table, set(mapping.headings)
        kept = (one for one in self.mappings if (one.table, set(one.headings)) != gone)
        return replace(self, mappings=tuple(kept))
