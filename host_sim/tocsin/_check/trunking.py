"""Passive rules for trunking: on a control channel's blocks, and on what units and controllers showed."""

from collections.abc import Iterator

from tocsin._check.model import RESTARTS, Evidence, Finding, Observed, rule
from tocsin._conform.tester import MINUTE, SECOND, seconds

_GRANTS = ("GRP_V_CH_GRANT", "UU_V_CH_GRANT")
_COMPOSITE = 0x01
_PLAN_CYCLE = 30 * SECOND  # a recording this long should hold every band plan


def _assignments(block: Observed) -> list[tuple[int, int]]:
    """The channel and group of each call that a grant or update names."""
    if not block.name.startswith("GRP_V_CH_GRANT"):
        return []
    pairs = (("channel", "group"), ("channel_down", "group"), ("channel_a", "group_a"), ("channel_b", "group_b"))
    return list(
        dict.fromkeys(
            (block[channel], block[group]) for channel, group in pairs if channel in block.fields and block[group]
        )
    )


@rule("2.6.19")
def granted_channels_have_a_band_plan(evidence: Evidence) -> Iterator[Finding]:
    """A site that announces band plans announces one for every channel that it grants."""
    plans = {(block.where, block["iden"]) for block in evidence.blocks if block.name.startswith("IDEN_UP")}
    announcing = {site for site, _ in plans}  # the units of other sites are programmed with their frequencies
    for block in evidence.blocks:
        if block.name in _GRANTS and block.where in announcing:
            iden = block["channel"] >> 12
            short = (evidence.blocks[-1].t or 0) - (evidence.blocks[0].t or 0) < _PLAN_CYCLE
            yield Finding(block, f"band plan {iden} was never announced" * ((block.where, iden) not in plans), short)


@rule("2.6.19")
def control_channel_is_not_granted(evidence: Evidence) -> Iterator[Finding]:
    """A call is not put on the control channel, unless the site announces that as composite."""
    status: dict[str, Observed] = {}
    since: dict[str, list[Observed]] = {}
    for block in evidence.blocks:
        if block.name in _GRANTS:
            since.setdefault(block.where, []).append(block)
        elif block.name == "RFSS_STS_BCST":
            before, grants = status.get(block.where), since.pop(block.where, [])
            status[block.where] = block
            if before and before["channel"] == block["channel"] and not block["class"] & _COMPOSITE:
                for grant in grants:
                    yield Finding(grant, "that is the control channel" * (grant["channel"] == block["channel"]))


@rule("2.6.1 2.6.19")
def one_call_on_a_channel(evidence: Evidence) -> Iterator[Finding]:
    """A channel carries one call at a time."""
    holders: dict[tuple[str, int], list[int]] = {}  # the groups announced on each channel since its last grant
    for block in evidence.blocks:
        for channel, group in _assignments(block):
            groups = holders.setdefault((block.where, channel), [])
            if block.name in _GRANTS:
                groups[:] = [group]
            elif group not in groups[-1:]:
                groups[:] = [*groups[-3:], group]
            # One change may be a missed grant, and one change back a late update.
            by_turns = len(groups) == 4 and groups[:2] == groups[2:]
            yield Finding(block, f"groups {groups[0]} and {group} are announced on it by turns" if by_turns else "")
            if by_turns:
                groups[:] = [group]
    calls: dict[str, dict[object, Observed]] = {}
    for event in evidence.events:
        busy = calls.setdefault(event.where, {})
        if event.name == "call_started":
            other = busy.get(event["channel"])
            yield Finding(event, f"the call that began there at {seconds(other['t'])} had not ended" if other else "")
            busy[event["channel"]] = event
        elif event.name in ("call_finished", "call_preempted", "channel_failed"):
            busy.pop(event["channel"], None)
        elif event.name in RESTARTS:
            busy.clear()


@rule("2.6.19")
def site_keeps_its_identity(evidence: Evidence) -> Iterator[Finding]:
    """A site's status broadcasts all name the same system."""
    systems: dict[str, int] = {}
    for block in evidence.blocks:
        if block.name in ("RFSS_STS_BCST", "NET_STS_BCST"):
            first = systems.setdefault(block.where, block["system"])
            # Blocks with no access code may have been gathered from several sites.
            yield Finding(block, f"it was system {first} before" * (first != block["system"]), not block.where)


@rule("2.6.10 2.6.33")
def lost_units_fall_back(evidence: Evidence) -> Iterator[Finding]:
    """A unit that is out of range finds the site again, or goes to failsoft, within a minute."""
    lost: dict[str, Observed] = {}
    for event in evidence.events:
        if event.name == "out_of_range":
            lost.setdefault(event.where, event)
        elif event.name in ("failsoft", "in_service", *RESTARTS) and (since := lost.pop(event.where, None)):
            delay = event["t"] - since["t"]
            yield Finding(since, f"nothing followed for {seconds(delay)}" * (delay > MINUTE))
    for since in lost.values():
        if evidence.events[-1]["t"] - since["t"] > MINUTE:
            yield Finding(since, "neither failsoft nor in_service followed")
