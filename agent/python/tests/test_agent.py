import json
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from conftest import MIRROR, ROOT, hustings, seat, sh

import hustings as sdk
from hustings.mirror import mirror


def numbers(result):
    return np.array([[i[key] for key in ("utility", "regret", "spent")] for i in result["influencers"]])


CASES = sorted((ROOT / "internal/game/testdata/cases").glob("*.yaml"))


@pytest.mark.parametrize("case", CASES, ids=lambda p: p.stem)
def test_mirror_plays_the_reference_cases_beside_go(case):
    expected = json.loads(case.with_suffix(".expected.json").read_text())["run"]
    np.testing.assert_allclose(
        numbers(hustings("run", case, *seat(0, *MIRROR))), numbers(expected), atol=1e-8
    )


@pytest.mark.parametrize("modes", [["information=mediated"], ["information=partial", "--set", "prices=sum"]])
def test_mirror_plays_as_go_does_in_other_modes(modes):
    match = ["paper-3", "--seed", "4", "--set", *modes]
    mixed = hustings("run", *match, *seat("blue", *MIRROR))
    np.testing.assert_allclose(numbers(mixed), numbers(hustings("run", *match, "--in-process")), atol=1e-9)


def test_it_passes_check():
    assert hustings("check", "--strict", "--deadline", "10s", "--", *MIRROR)["passed"]


@pytest.mark.skipif(not shutil.which("node"), reason="there is no Node")
def test_go_python_and_node_share_a_match():
    node = ROOT / "agent/node/agent.js"
    result = hustings("run", "--seed", "1", *seat("blue", *MIRROR), *seat("green", "node", node))
    for influencer in result["influencers"]:
        assert influencer["missed"] == influencer["misreported"] == 0
        assert influencer["regret"] < 0.03


@pytest.mark.parametrize(
    ("body", "shown"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("None", "is a `return` missing"),
        ("[1]", "one investment per individual"),
    ],
)
def test_a_mistake_shows_as_a_traceback(body, shown):
    Path("a.py").write_text(f"import hustings\nhustings.play(lambda round: {body})")
    log = sh("hustings", "run", "--set", "time_bank=0s", *seat("red", sys.executable, "a.py")).stderr
    assert 'a.py", line 2' in log
    assert shown in log


@pytest.mark.parametrize("language", ["python", "node"])
@pytest.mark.parametrize(
    ("given", "variable", "shown"), [("2.1", "7", "mine 2.1"), (None, "7", "mine 7"), (None, "", "mine")]
)
def test_hello_has_the_version(language, given, variable, shown, monkeypatch):
    monkeypatch.setenv("HUSTINGS_VERSION", variable)
    if language == "python":
        program = sys.executable, "a.py"
        text = f"import hustings\nhustings.play(lambda r: 0 * r.reach, name='mine', version={given!r})"
    elif shutil.which("node"):
        program = "node", "a.mjs"
        text = f"""import {{ play }} from "{(ROOT / "agent/node/client.js").as_uri()}";
            const idle = () => (r) => ({{ investments: r.reach.map(() => 0) }});
            await play(idle, "mine", {json.dumps(given)} ?? undefined);"""
    else:
        pytest.skip("there is no Node")
    Path(program[1]).write_text(text)
    process = serve("--rounds", "1")
    try:
        with subprocess.Popen(program, env={**os.environ, "HUSTINGS_TICKET": "red.ticket"}) as agent:
            joined = next(line for line in process.stderr if "joined (" in line)
            agent.kill()
    finally:
        process.kill()
        process.communicate()
    assert f"joined ({shown})" in joined


class Recorder(sdk.Strategy):
    def __init__(self, each=None):
        self.rounds, self.each = [], each

    def move(self, round):
        self.rounds.append(round)
        if self.each:
            self.each(round)
        return mirror(round)


def serve(*args, command=("serve", "paper-1", "--seed", "1", "--tickets", ".")):
    process = subprocess.Popen(
        ["hustings", *command, "--json", *args], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )
    assert any("is open at" in line for line in process.stderr)
    return process


def test_it_outlives_the_coordinator_and_is_asked_once_per_round():
    processes = [serve()]
    resume = threading.Thread(target=lambda: processes.append(serve(command=("resume", "last"))))

    def crash(round):
        if round.number == 7:
            processes[0].kill()
            processes[0].communicate()
            resume.start()

    strategy = Recorder(crash)
    (end,) = sdk.play(strategy, "red.ticket")
    resume.join()
    processes[1].communicate()
    calm = hustings("run", "paper-1", "--seed", "1", "--in-process")
    assert [round.number for round in strategy.rounds] == list(range(1, calm["rounds"] + 1))
    assert end.result.utility == pytest.approx(calm["influencers"][0]["utility"], abs=1e-12)


@pytest.mark.parametrize("names", [[], ["-addext", "subjectAltName=DNS:*.lab.example"]])
def test_it_trusts_a_certificate_that_someone_else_signed(names):
    new = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes"]
    sh(*new, "-subj", "/CN=authority", "-keyout", "ca.key", "-out", "ca.pem")
    sh(
        *new,
        "-subj",
        "/CN=lab",
        "-keyout",
        "k.pem",
        "-out",
        "c.pem",
        "-CA",
        "ca.pem",
        "-CAkey",
        "ca.key",
        *names,
    )
    process = serve("--tls-cert", "c.pem", "--tls-key", "k.pem")
    try:
        assert sdk.play(mirror, "red.ticket", patience=5)[0].result.missed == 0
    finally:
        process.kill()
        process.communicate()


def test_it_is_told_what_the_scenario_reveals():
    process = serve(
        *("--set", "reveal=[distribution, network, names]"),
        *("--set", "influencers.red.params={a: [2, 0.5]}", "--set", "influencers.red.remote=true"),
    )
    strategy = Recorder()
    sdk.play(strategy, Path("red.ticket").read_text())
    process.communicate()
    match = strategy.rounds[0].match
    assert (match.information, match.price_mode, repr(match.params)) == ("full", "relayed", "{'a': [2, 0.5]}")
    assert match.names.influencers == ("red",)
    assert match.distribution.duration_weights.sum() == pytest.approx(1)
    assert match.network.listeners.max() == match.individuals - 1


@pytest.mark.parametrize(
    ("ticket", "cause"),
    [
        (None, "no ticket"),
        ("SECRET", "cannot read"),
        ("hustings://nowhere/SECRET", "not a ticket"),
        ("hustings://127.0.0.1:1/SECRET/AAAA", "cut short"),
        ("hustings://127.0.0.1:1/SECRET", "gave up"),
    ],
)
def test_bad_tickets(ticket, cause):
    with pytest.raises(sdk.HustingsError, match=cause) as raised:
        sdk.play(mirror, ticket, patience=0)
    assert "SECRET" not in str(raised.value)
