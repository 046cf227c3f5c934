"""Plays one match with a real language model, on a llama.cpp server that it starts on loopback.

    python play.py HUSTINGS MODEL.gguf

It prints the match's results as they are. It fails only if the model was never heard from.
"""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

LOADING_SECONDS = 120


def free_port() -> int:
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return int(listener.getsockname()[1])


def await_loading(server: subprocess.Popen[bytes], origin: str) -> bool:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    give_up = time.monotonic() + LOADING_SECONDS
    while server.poll() is None and time.monotonic() < give_up:
        try:
            direct.open(origin + "/health", timeout=5).close()
            return True
        except OSError:
            time.sleep(0.2)
    return False


def play(hustings: str, model: str, origin: str, folder: str) -> None:
    seat = json.dumps([hustings, "agent", "--model", model, "--model-url", origin + "/v1"])
    keyless = {name: value for name, value in os.environ.items() if name != "OPENAI_API_KEY"}
    run = [hustings, "run", "village", "--seed", "1", "--set", f"influencers.model.command={seat}"]
    subprocess.run(run, cwd=folder, env=keyless, check=True)
    export = subprocess.check_output([hustings, "export", "last", "--json"], cwd=folder)
    notes = [played.get("notes", [""])[0] for played in json.loads(export)["history"]]
    for number, note in enumerate(notes, start=1):
        print(f"round {number}: {note!r:.200}")
    if not any(notes):
        sys.exit("the model answered in no round")


def main(hustings: str, weights: str) -> None:
    if not shutil.which("llama-server"):
        sys.exit("llama-server is not on PATH; it comes with llama.cpp")
    port = free_port()
    origin = f"http://127.0.0.1:{port}"
    serve = ["llama-server", "--model", weights, "--host", "127.0.0.1", "--port", str(port)]
    serve += ["--threads", "1", "--parallel", "1", "--ctx-size", "4096", "--seed", "1"]
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        server = subprocess.Popen(serve, stdout=log, stderr=log)
        try:
            if not await_loading(server, origin):
                log.seek(0)
                sys.exit("llama-server did not start:\n" + log.read().decode(errors="replace")[-2000:])
            play(str(Path(hustings).resolve()), Path(weights).stem, origin, folder)
        finally:
            server.kill()
            server.wait()


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
