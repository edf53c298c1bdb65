"""What a station knows of one distress that is not its own."""

from tocsin_firmware.dsc.fields import MINUTE
from tocsin_firmware.gmdss.sea import shown
from tocsin_firmware.timer import Machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tocsin_firmware.gmdss.transmitter import Job
    from tocsin_firmware.gmdss.watchkeeper import Watchkeeper


def _minutes(call: "dict[str, Any]") -> "list[int] | None":
    """The position without the decimals that only some calls carry."""
    position = call["position"]
    return [part // MINUTE if part > 0 else -(-part // MINUTE) for part in position] if position else None


def copy_of(call: "dict[str, Any]", kind: str) -> "dict[str, Any]":
    """An acknowledgement or relay repeats what the alert said (Nos. 32.15, 32.27)."""
    copy = {key: call[key] for key in ("casualty", "nature", "position", "time", "mode")}
    copy["kind"] = kind
    if call.get("expansion", {}).get("position"):
        copy["expansion"] = {"position": True}
    return copy


class Incident(Machine):
    """`call` is the best account so far. Other stations may hold the same dict, so it is never altered."""

    def __init__(self, role: "Watchkeeper", chart: "Any", call: "dict[str, Any]", band: str) -> None:
        self.role = role
        self.call = call
        self.band = band
        self.announced = False
        self.taking_part = False
        self.job: Job | None = None
        super().__init__(role, chart, role.times)

    def fire(self, trigger: str) -> bool:
        moved = super().fire(trigger)
        self.role.incidents_changed()
        return moved

    def matches(self, call: "dict[str, Any]") -> bool:
        """One event is one casualty, nature and mode. A damaged call may lack digits, and have one symbol wrong."""
        known = self.call
        ours, theirs = known["casualty"] or "", call["casualty"] or ""
        mode_differs = (known["mode"] == "fec") != (call["mode"] == "fec")
        if not (known["damaged"] or call["damaged"]) or not (ours and theirs):
            return ours == theirs and known["nature"] == call["nature"] and not mode_differs
        pairs: list[tuple[Any, Any]] = [(ours[at : at + 2], theirs[at : at + 2]) for at in range(0, 9, 2)]
        pairs.append((known["nature"] or "?", call["nature"] or "?"))
        wrong = sum(1 for one, other in pairs if one != other and "?" not in one + other)
        return not wrong or (wrong == 1 and _minutes(known) == _minutes(call))

    def hear(self, call: "dict[str, Any]", symbols: bytes, band: str, for_us: bool) -> None:
        """Take in a call about this incident. One that is not for us is only evidence of what others have done."""
        raise NotImplementedError

    def relayed(self, symbols: bytes) -> None:
        """The operator has relayed it."""
        raise NotImplementedError

    def learn(self, call: "dict[str, Any]") -> None:
        """Keep the better account. Others only copy an alert, perhaps an old one."""
        known = self.call
        if call["damaged"] or not (known["damaged"] or call["kind"] == "distress_alert"):
            return
        if known["damaged"] or _minutes(known) != _minutes(call):
            self.call = call
            if self.announced:
                self.tell("distress_updated")
        elif "expansion" in call or "expansion" not in known:
            self.call = call

    def announce(self, loud: bool = True) -> None:
        """Tell the operator, once (No. 32.28), and listen where the traffic will be (Nos. 32.37, 32.38)."""
        if not self.announced:
            self.announced = True
            self.tell("distress_received")
            if loud:
                self.role.sound("distress_ack" if self.call["kind"].endswith("ack") else "distress")
            self.role.follow(self.band, self.call["mode"])

    def tell(self, event: str, **more: "Any") -> None:
        fields = shown(self.call)
        fields["band"] = self.band
        fields.update(more)
        self.role.report(event, **fields)

    def holds_channel(self) -> bool:
        """Whether calls of lower priority must wait (No. 32.4)."""
        raise NotImplementedError

    def stop_job(self) -> None:
        self.role.transmitter().remove(self.job)

    def forget(self) -> None:
        self.role.incidents.remove(self)
