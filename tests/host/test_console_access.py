"""Who may do what. The routes are read from /openapi.json, so a new one fails here until its rights are stated."""

import re
import stat

import httpx
import pytest

from console_rig import ROLES, client, serving, token_of
from tocsin import InputError
from tocsin._console.access import load_access

DISPATCH, WATCH = {"supervisor", "police", "fire"}, {"supervisor", "watch"}
# The first pattern that fits a route gives those who may use it.
RIGHTS = [
    (r"GET /calls/\w+/audio", DISPATCH),
    (r"GET .*", set(ROLES)),
    (r"\w+ /(emergencies|units|groups|calls)\b.*", DISPATCH),
    (r"POST /(incidents|navtex)\b.*", WATCH),
    (r"POST /equipment/\w+/acknowledge", DISPATCH | WATCH),
    (r"\w+ /(channels|stations|simulation|faults)\b.*", {"supervisor"}),
]


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("console")) as rig:
        yield rig


@pytest.fixture(scope="module")
def stranger(rig):
    with client(rig.url) as stranger:
        yield stranger


@pytest.fixture(scope="module")
def routes(rig, stranger):
    paths = stranger.get(f"{rig.url}openapi.json").json()["paths"]
    assert len(paths) > 40 and all(path.startswith("/api/") for path in paths)
    return [(method.upper(), re.sub(r"\{\w+\}", "77", path[4:])) for path in paths for method in paths[path]]


def status(who, method, path, **more):
    with who.stream(method, path, **more) as response:
        return response.status_code


@pytest.mark.parametrize("authorization", [None, "Bearer", "Bearer wrong", f"Basic {token_of('supervisor')}"])
def test_every_route_needs_a_token(routes, stranger, authorization):
    headers = {"Authorization": authorization} if authorization else {}
    for method, path in [*routes, ("GET", "/no-such-route"), ("PATCH", "/units"), ("OPTIONS", "/units"), ("GET", "")]:
        assert status(stranger, method, path, headers=headers) == 401, (method, path)


def test_a_token_in_the_address_does_not_count(stranger):
    assert stranger.get("/units", params={"token": token_of("supervisor")}).status_code == 401


@pytest.mark.parametrize("operator", ROLES)
def test_every_route_refuses_exactly_the_roles_that_are_too_weak(rig, routes, operator):
    for method, path in routes:
        allowed = next(who for pattern, who in RIGHTS if re.fullmatch(pattern, f"{method} {path}"))
        answer = status(rig.clients[operator], method, path)
        assert (answer == 403) == (operator not in allowed) and answer < 500, (method, path, answer)


def test_a_dispatcher_commands_only_their_own_agency(rig):
    rig.type("engine", "emergency")
    before = len(rig.get("/events", event="action"))
    attempts = [
        ("POST", "/emergencies/2001/acknowledge", None),
        ("POST", "/emergencies/2001/clear", None),
        ("POST", "/units/2001/call", None),
        ("POST", "/units/2001/message", {"text": "hello"}),
        ("POST", "/units/2001/interrogate", {}),
        ("PUT", "/units/2001/regroup", {"group": 101}),
        ("PUT", "/units/1001/regroup", {"group": 201}),
        ("PUT", "/units/2001/priority", {"level": 5}),
        ("PUT", "/units/2001/lock", {"locked": True}),
        ("PUT", "/units/1/lock", {"locked": True}),
        ("POST", "/groups", {"id": 900, "units": [1001, 2001]}),
        ("DELETE", "/groups/201", None),
        ("POST", "/groups/201/call", None),
        ("PUT", "/groups/201/priority", {"level": 5}),
        ("PUT", "/groups/101/patch", {"groups": [201]}),
        ("DELETE", "/groups/201/patch", None),
        ("GET", f"/calls/{rig.get('/calls', group=201)[0]['id']}/audio", None),
    ]
    for attempt in attempts:
        assert rig.send(*attempt, by="police").status_code == 403, attempt
    assert len(rig.get("/events", event="action")) == before
    refusal = rig.get("/log", event="action_refused")[0]
    assert refusal["text"].startswith("police was refused") and "does not belong to Police" in refusal["text"]
    rig.do("POST", "/emergencies/2001/acknowledge", by="fire")

    rig.do("PUT", "/groups/101/patch", {"groups": [201]})
    assert rig.send("DELETE", "/groups/101/patch", by="police").status_code == 403


def test_the_pages_are_public_and_load_nothing_from_elsewhere(rig, stranger):
    page = stranger.get(rig.url)
    assert page.status_code == 200 and "default-src 'self'" in page.headers["content-security-policy"]
    assert stranger.get(f"{rig.url}main.js").headers["content-type"].startswith("text/javascript")
    for hidden in ("docs", "redoc", "%2e%2e/access.py"):
        assert stranger.get(rig.url + hidden).status_code == 404


@pytest.mark.parametrize(
    "headers",
    [{"Origin": "http://evil.example"}, {"Origin": "null"}, {"Origin": "http://127.0.0.1:1"}, {"Host": "evil.example"}],
)
def test_other_origins_and_host_names_are_refused_even_with_a_token(rig, headers):
    for method, path in (("GET", "/units"), ("POST", "/calls/end"), ("OPTIONS", "/units"), ("GET", rig.url)):
        response = rig.clients["supervisor"].request(method, path, headers=headers)
        assert response.status_code == 403 and "access-control-allow-origin" not in response.headers
    assert rig.clients["viewer"].get("/units", headers={"Origin": rig.url[:-1]}).status_code == 200


@pytest.mark.parametrize(
    ("method", "path", "body", "answer", "cause"),
    [
        ("POST", "/units/1001/message", {"text": "hello\nlock 1002"}, 422, "control character"),
        ("POST", "/units/1001/message", {"text": "hello\n"}, 422, "control character"),
        ("POST", "/units/1001/message", {"text": "é" * 100}, 409, "160 octets"),
        ("POST", "/units/5/call", None, 404, "no unit 5"),
        ("PUT", "/units/1001/priority", {"level": 9}, 422, "level"),
        ("PUT", "/units/1001/lock", {"lock": True}, 422, "locked"),
        ("DELETE", "/groups/102", None, 409, "only a temporary group"),
        ("POST", "/emergencies/1001/clear", None, 404, "no open emergency"),
        ("POST", "/faults", {"kind": "jam"}, 422, "say what is jammed"),
        ("POST", "/faults", {"kind": "power_cut", "station": "sight"}, 422, "did you mean 'site'"),
        ("POST", "/stations/car-1/lines", {"line": "dance"}, 409, "no command 'dance'"),
        ("GET", f"/events?after={10**30}", None, 422, "after"),
        ("GET", f"/calls/{10**30}/audio", None, 404, "no call"),
        ("GET", "/events/stream?after=99999999", None, 409, "other records"),
    ],
)
def test_a_bad_request_is_told_why(rig, method, path, body, answer, cause):
    response = rig.send(method, path, body)
    assert (response.status_code, cause in response.json()["detail"]) == (answer, True), response.text


def test_a_body_of_no_stated_length_is_refused(rig):
    with client(rig.url, token_of("supervisor")) as once:
        assert once.post("/navtex", content=iter([b"{}"])).status_code == httpx.codes.LENGTH_REQUIRED


def test_the_first_access_file_is_private_and_has_every_role(tmp_path):
    path = tmp_path / "access.toml"
    operators = load_access(path, ["Police", 'The "Fire" Brigade']).operators
    assert [(each.role, each.agency) for each in operators] == [
        ("supervisor", None), ("watch", None), ("viewer", None), ("dispatcher", "Police"),
        ("dispatcher", 'The "Fire" Brigade'),
    ]  # fmt: skip
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    assert operators[0].token not in repr(operators[0])
    assert load_access(path, ["Police", 'The "Fire" Brigade']).admit(operators[2].token).role == "viewer"


SECRET = "a-secret-of-twenty-characters"
ANN = f'[[operator]]\nname = "ann"\nrole = "Dispatcher"\ntoken = "{SECRET}"\n'


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_access_file_may_be_saved_by_notepad(tmp_path, encoding):
    (tmp_path / "a.toml").write_text(ANN + 'Agency = "police"\n', encoding, newline="\r\n")
    assert load_access(tmp_path / "a.toml", ["Police"]).admit(SECRET).agency == "Police"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ANN + 'agency = "Polise"', "line 5.*no agency 'Polise'"),
        (ANN.replace("Dispatcher", "viewer") + 'agency = "Police"', "only a dispatcher"),
        (ANN.replace("Dispatcher", "admin"), "line 3.*role cannot be"),
        (ANN + ANN.replace("ann", "bob"), "line 8.*same token"),
        (ANN.replace(SECRET, "a-secret"), "line 4.*20 to 200"),
        (ANN.replace(f'"{SECRET}"', SECRET), "line 4.*quotation marks"),
        ("format = 2\n" + ANN, "format"),
        ("", "operator is missing"),
    ],
)
def test_a_bad_access_file_is_explained_without_its_tokens(tmp_path, text, cause):
    (tmp_path / "a.toml").write_text(text)
    with pytest.raises(InputError, match=cause) as error:
        load_access(tmp_path / "a.toml", ["Police"])
    assert "a-secret" not in str(error.value)
