"""What identifies a lane, and with it the lane's flows and its spot rate."""

from __future__ import annotations

from typing import Any, NamedTuple


class LaneKey(NamedTuple):
    """Two lanes may join the same ports, if they differ in box type or customer."""

    origin: str
    destination: str
    box_type: str | None = None
    customer: str | None = None

    @classmethod
    def from_dict(cls, row: dict[str, Any]) -> LaneKey:
        return cls(row["origin"], row["destination"], row.get("box_type"), row.get("customer"))

    def to_dict(self) -> dict[str, Any]:
        """Without the parts that are blank."""
        return {name: part for name, part in zip(self._fields, self, strict=True) if part is not None}

    def in_words(self, link: str = "to") -> str:
        kind = ", ".join(filter(None, (self.box_type, self.customer)))
        return f"{self.origin} {link} {self.destination}" + (f" ({kind})" if kind else "")


class OnLane:
    """A record with the parts of a key as attributes."""

    __slots__ = ()
    origin: str
    destination: str
    box_type: str | None
    customer: str | None

    @property
    def key(self) -> LaneKey:
        return LaneKey(self.origin, self.destination, self.box_type, self.customer)
