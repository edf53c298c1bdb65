"""What the stations of one trunked system share, worked out once: addresses, settings and keys."""

from collections.abc import Iterable
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING, Any

from tocsin._system.trunking import Group, Trunking
from tocsin_firmware.generated.trunk_timers import TIMERS
from tocsin_firmware.link import OVERHEAD, SEAL_SIZE
from tocsin_firmware.p25.bandplan import BASE_UNIT_HZ, SPACING_UNIT_HZ
from tocsin_firmware.trunk.keys import Key

if TYPE_CHECKING:
    from tocsin._system.system import System

UNIT_ROLES = ("mobile", "portable", "dispatcher", "gateway")
DEFAULT_GROUP = 101
_BLOCK = 12
_TALKERS = 5  # that the timer table allows for


def site_of(system: "System") -> "Site":
    site: Site | None = vars(system).get("_trunk_site")
    if site is None:
        site = vars(system)["_trunk_site"] = Site(system)
    return site


def _kit_timers(channels: int, single: bool) -> dict[str, int]:
    """Every talker renews its lease on the one control frequency, so the more there can be, the less often each may."""
    scale = max(1, (channels - 1) / _TALKERS)
    # On one frequency a renewal is not answered, so a lost one is not repeated, and listeners miss more frames.
    factors = {"renew": scale, "lease": max(scale, 2 if single else 1), "fade": 1.5 if single else 1}
    return {name: round(TIMERS[name] * factor) for name, factor in factors.items() if factor > 1}


def _ranges(numbers: Iterable[int]) -> list[list[int]]:
    ranges: list[list[int]] = []
    for number in sorted(numbers):
        if ranges and ranges[-1][1] == number - 1:
            ranges[-1][1] = number
        else:
            ranges.append([number, number])
    return ranges


def _band_plan(pairs: list[tuple[int, int]]) -> list[Any] | None:
    """The block that announces these channels as numbers 1, 2 and so on, if P25 can say it."""
    (first, up), step = pairs[0], pairs[1][0] - pairs[0][0]
    regular = all(pair == (first + place * step, up + place * step) for place, pair in enumerate(pairs))
    if not regular or step % SPACING_UNIT_HZ or not 0 < step < 1024 * SPACING_UNIT_HZ or first % BASE_UNIT_HZ:
        return None
    name, unit, most, width = ("IDEN_UP_VU", step, 8191, {"bw_code": 5})
    if first >= 700_000_000:
        name, unit, most, width = ("IDEN_UP", 250_000, 255, {"bandwidth": 100})
    offset, rest = divmod(abs(up - first), unit)
    fields = {"iden": 0, "sign": int(up > first), "offset": offset, "spacing": step // SPACING_UNIT_HZ}
    return None if rest or offset > most else [name, fields | width | {"base": (first - step) // BASE_UNIT_HZ}]


class Site:
    def __init__(self, system: "System") -> None:
        self._system = system
        self.trunking: Trunking = system.trunking
        self.units: list[Any] = [spec for spec in system.stations.values() if spec.role in UNIT_ROLES]
        self.groups: dict[int, Group] = {}
        for group in system.groups:
            self.groups.setdefault(group.id, group)
        wanted = [number for unit in self.units for number in unit.groups]
        for number in wanted if wanted or self.groups else [DEFAULT_GROUP]:  # a group need not be listed
            if number not in self.groups:
                self.groups[number] = Group.model_validate({"id": number})
        taken = {unit.id for unit in self.units}
        spare = {first: (number for number in count(first) if number not in taken) for first in (1001, 9001)}
        self.ids: dict[str, int] = {}
        for unit in self.units:
            self.ids[unit.name] = unit.id or next(spare[1001 if unit.role in ("mobile", "portable") else 9001])
            taken.add(self.ids[unit.name])

    def bus(self, name: str) -> str:
        return self._system.prefix + name

    @cached_property
    def shared(self) -> dict[str, Any]:
        """The settings that every station of the system has."""
        trunking, radio = self.trunking, self.trunking.preset
        octets = OVERHEAD + _BLOCK + (SEAL_SIZE if trunking.key else 0)
        single = len(set(trunking.pairs)) == 1
        hop = radio.delivery_ms(octets)
        system = {
            "id": trunking.id,
            "wacn": trunking.wacn,
            "site": trunking.site,
            "kit": not radio.full_site,
            "channels": [list(pair) for pair in trunking.pairs],
            "control_channels": 1 if single else min(trunking.control_channels, trunking.channels),
            "conventional": trunking.conventional_pair,
            "band_plan": _band_plan(trunking.pairs),
            "statuses": trunking.statuses,
            "preempt": trunking.preempt,
            "slot_ms": round(radio.slot_ms) or 2 * radio.air_ms(octets),  # without slots, a frame spoils two
            "reply_ms": hop + radio.tail(octets) + (hop + 25 if radio.full_site else 15),  # it may follow a broadcast
            "turn_ms": round(radio.slot_ms) or hop + radio.air_ms(octets) + 2,  # on a kit, a request and its answer
            "retune_ms": radio.retune_ms,
            "octet_us": round(8_000_000 / radio.bit_rate),
        }
        timers = ({} if radio.full_site else _kit_timers(trunking.channels, single)) | trunking.timers
        return {"system": system} | ({"timers": timers} if timers else {})

    @cached_property
    def directory(self) -> dict[str, Any]:
        """Only what differs from the defaults, since a board holds all of it in memory."""
        groups = {
            str(group.id): group.model_dump(exclude={"id", "name"}, exclude_defaults=True)
            for group in self.groups.values()
        }
        agencies = {
            agency.name: {
                "reserved": agency.reserved,
                "units": _ranges(self.ids[unit.name] for unit in self.units if unit.agency == agency.name),
            }
            for agency in self._system.agencies
        }
        return {
            "groups": groups,
            "units": {str(self.ids[unit.name]): rights for unit in self.units if (rights := unit.rights())},
            "agencies": agencies,
            "channels": {},
            "terminals": _ranges(self.ids[unit.name] for unit in self.units if unit.terminal),
        }

    def groups_of(self, unit: Any) -> list[int]:
        """By default, all that are open to it."""
        number = self.ids[unit.name]
        return list(unit.groups) or [
            group.id
            for group in self.groups.values()
            if (group.members is None or number in group.members)
            and (not unit.agency or group.agency in (None, unit.agency))
        ]

    def _secret(self, purpose: str) -> bytes:
        return Key(bytes.fromhex(self.trunking.key or "")).digest(purpose.encode())[:16]

    def controller_keys(self) -> dict[str, Any]:
        """The controller has no group's key: it passes speech on without reading it."""
        keys = {"shared": self._secret("shared").hex(), "master": self._secret("units").hex()}
        return {"keys": keys} if self.trunking.key else {}

    def unit_keys(self, number: int, groups: list[int]) -> dict[str, Any]:
        if not self.trunking.key:
            return {}
        secret = {
            str(group.id): self._secret(f"group {group.id}").hex() if group.id in groups else ""
            for group in self.groups.values()
            if group.encrypted
        }
        own = Key(self._secret("units")).for_unit(number)
        return {"keys": {"shared": self._secret("shared").hex(), "own": own.hex(), "groups": secret}}
