"""The system that the device belongs to, in each shape of site."""

from typing import Any

from tocsin._conform import Setup

SYSTEM, FOREIGN = 1, 2
KEY = "000102030405060708090a0b0c0d0e0f"

# Units. The first two are the fire agency's, and the third is the police's.
UNIT, MATE, OFFICER, CHIEF = 1001, 1002, 1003, 1004
TERMINAL, OTHER_TERMINAL = 1011, 1012
SUPERVISOR, FIRE_DESK = 9001, 9002
DISPATCH, CONTROLLER = 0xFFFFFC, 0xFFFFFD

# Groups. The first two are the fire agency's, and the third is the police's.
OWN, SECOND_GROUP, POLICE = 101, 102, 103
ROUTINE = range(111, 131)
AT_LEVEL = {1: 201, 2: 202, 3: 203, 4: 204, 5: 205}
RESTRICTED, WITHHELD, MULTIPLE, SECRET = 301, 302, 303, 304
EVERYBODY = 0xFFFF
SELECTABLE = (OWN, SECOND_GROUP, *ROUTINE[:4], AT_LEVEL[3])

_SHAPES = {"site": ("duplex-9600", ""), "kit": ("rylr998", "kit"), "single": ("hc12", "kit single")}


def _file(role: str, shape: str, keyed: bool, system: str) -> str:
    groups = [
        f'id = {OWN}, agency = "fire"',
        f'id = {SECOND_GROUP}, agency = "fire"',
        f'id = {POLICE}, agency = "police"',
        *(f"id = {group}" for group in ROUTINE),
        *(f"id = {group}, priority = {level}" for level, group in AT_LEVEL.items()),
        f"id = {RESTRICTED}, members = [{UNIT}, {MATE}]",
        f"id = {WITHHELD}, rebroadcast = {'false' if shape == 'site' else 'true'}",
        f"id = {MULTIPLE}, includes = [{OWN}, {SECOND_GROUP}]",
        f"id = {SECRET}, encrypted = {'true' if keyed else 'false'}",
    ]
    unit_role = "portable" if role == "portable" else "mobile"
    stations = [
        'name = "site", role = "controller"',
        f'name = "unit", role = "{unit_role}", id = {UNIT}, agency = "fire", groups = {[*SELECTABLE, SECRET]}',
        f'name = "mate", role = "mobile", id = {MATE}, agency = "fire"',
        f'name = "officer", role = "mobile", id = {OFFICER}, agency = "police"',
        f'name = "chief", role = "mobile", id = {CHIEF}, priority = 3, broadcast = true',
        f'name = "terminal", role = "mobile", id = {TERMINAL}, agency = "fire", terminal = true',
        f'name = "other-terminal", role = "mobile", id = {OTHER_TERMINAL}, terminal = true',
        f'name = "supervisor", role = "dispatcher", id = {SUPERVISOR}, groups = {list(SELECTABLE)}',
        f'name = "fire-desk", role = "dispatcher", id = {FIRE_DESK}, agency = "fire", bridge = "conventional"',
        f'name = "tied", role = "dispatcher", id = 9003, groups = [{OWN}]',
        f'name = "far", role = "dispatcher", id = 9004, groups = [{POLICE}]',
        *(['name = "satellite", role = "receiver", channel = 2'] if role == "receiver" else []),
    ]
    return "\n".join(
        [
            "group = [" + ", ".join("{" + group + "}" for group in groups) + "]",
            "station = [" + ", ".join("{" + station + "}" for station in stations) + "]",
            'agency = [{name = "fire"}, {name = "police"}]',
            'line = [{between = ["tied", "far"]}]',
            f'[system]\nradio = "{_SHAPES[shape][0]}"\n{system}',
            f'key = "{KEY}"' if keyed else "",
        ]
    )


def setup(role: str, shape: str = "site", needs: str = "", system: str = "", **options: Any) -> Setup:
    """`system` is more lines for `[system]`. The need for `keys` gives the system a key."""
    text = _file(role, shape, "keys" in needs.split(), system)
    return Setup.from_system(role, text, needs=f"{_SHAPES[shape][1]} {needs}", utc=None, **{"label": shape, **options})


def shapes(role: str, needs: str = "", **options: Any) -> tuple[Setup, ...]:
    return tuple(setup(role, shape, needs, **options) for shape in _SHAPES)


MOBILES = MOBILE, KIT_MOBILE, SINGLE_MOBILE = shapes("mobile")
PORTABLE = setup("portable", label="portable")
UNITS = (*MOBILES, PORTABLE)
CONTROLLERS = SITE, KIT, SINGLE = shapes("controller")
DISPATCHER = setup("dispatcher", label="dispatcher")
