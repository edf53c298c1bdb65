"""Who is who, so that reports can use names where events have numbers."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tocsin._system.system import System


class Cast:
    """Without a system it knows no one, and numbers stay numbers."""

    def __init__(self, system: "System | None" = None) -> None:
        self.roles: dict[str, str] = {}
        self.addresses: dict[str, int] = {}
        self.channels: dict[str, int] = {}  # how many each controller has
        self._prefixes = {member.prefix for member in system.family()} if system else None
        self._units: dict[tuple[str, object], str] = {}
        self._groups: dict[tuple[str, object], str] = {}
        self._vessels: dict[object, str] = {}
        for name, plan in system.plans.items() if system else ():
            self.roles[name] = plan.role
            if isinstance(address := plan.settings.get("id"), int):
                self.addresses[name] = address
                self._units[self.prefix(name), address] = name
            if "mmsi" in plan.settings:
                self._vessels.setdefault(plan.settings["mmsi"], name)
        for member in system.family() if system else ():
            self._groups |= {(member.prefix, group.id): group.name for group in member.groups if group.name}
            for name, spec in member.stations.items():
                if spec.role == "controller":
                    self.channels[name] = member.trunking.channels

    def prefix(self, station: str) -> str:
        """What the names of one system's stations start with. Addresses are unique only within a system."""
        prefix = station[: station.find("/") + 1]
        return prefix if self._prefixes is None or prefix in self._prefixes else ""

    def unit(self, teller: str, address: object) -> str:
        """The unit that the station `teller` knows by this address."""
        return self._units.get((self.prefix(teller), address), f"unit {address}")

    def group(self, teller: str, number: object) -> str:
        return self._groups.get((self.prefix(teller), number), f"group {number}")

    def vessel(self, mmsi: object) -> str:
        return self._vessels.get(mmsi, f"MMSI {mmsi}" if mmsi else "an unknown vessel")
