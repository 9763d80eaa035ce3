"""A panel for one test, and its clients. POLECTL names the program.

The tests run in a network namespace of their own, where the only addresses are those below, so
even a panel that listens on all is out of anyone else's reach."""

import http.client
import json
import os
import re
import subprocess
import sys
import tempfile
import time
import unittest
from contextlib import closing, contextmanager
from types import SimpleNamespace

import websocket
from polebank import osc

MACHINE, PHONE = "192.0.2.1", "192.0.2.20"
PATIENCE = 20


def main():
    if not os.environ.get("IN_OWN_NETWORK"):
        command = ["unshare", "--map-root-user", "--net", "--mount", "--uts", sys.executable, "-B"]
        os.execvpe(command[0], command + sys.argv, {**os.environ, "IN_OWN_NETWORK": "1"})
    for line in ("link set lo up", f"address add {MACHINE} dev lo", f"address add {PHONE} dev lo"):
        subprocess.run(["ip", *line.split()], check=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(XDG_STATE_HOME=home, XDG_DATA_HOME=home)
        os.environ["DBUS_SYSTEM_BUS_ADDRESS"] = f"unix:path={home}/bus"
        unittest.main()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never came to pass"
        time.sleep(0.01)
    return result


@contextmanager
def panel_for(server_port, *options):
    with tempfile.NamedTemporaryFile("r") as log, open(log.name, "a") as sink:
        command = [os.environ["POLECTL"], "--server", str(server_port), "panel", "--port", "0"]
        process = subprocess.Popen([*command, *options], stdout=sink, stderr=sink)

        def output():
            log.seek(0)
            return log.read()

        def link():
            assert process.poll() is None, output()
            return re.search(r"is at (http://(.*):(\d+)/(?:\?token=(\w+))?)\n", output())

        try:
            url, host, port, token = wait_until(link).groups()
            yield SimpleNamespace(
                url=url, host=host, port=int(port), token=token, output=output, process=process
            )
        finally:
            was_killed = process.poll() is not None
            process.terminate()
            status = process.wait(PATIENCE)
        assert status == 0 or was_killed, output()


def get(panel, path, method="GET", source=None, **headers):
    connection = http.client.HTTPConnection(
        panel.host, panel.port, PATIENCE, source and (source, 0)
    )
    with closing(connection):
        connection.request(method, path, headers=headers)
        response = connection.getresponse()
        response.body = response.read()
        return response


def query(panel, path):
    response = get(panel, path)
    assert response.status == 200, (path, response.status, response.body)
    assert response.getheader("Content-Type") == "application/json"
    return json.loads(response.body)


class Socket:
    """The page's WebSocket, or with is_page=False that of an OSCQuery client."""

    def __init__(self, panel, is_page=True, **options):
        url = panel.url.replace("http", "ws", 1)
        self.raw = websocket.create_connection(
            options.pop("url", url),
            PATIENCE,
            subprotocols=["polebank"] if is_page else None,
            http_no_proxy=["*"],
            **options,
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.raw.shutdown()

    def send(self, address, *arguments):
        self.raw.send_binary(osc.encode_message(address, arguments))

    def command(self, name, data):
        self.raw.send(json.dumps({"COMMAND": name, "DATA": data}))

    def receive(self):
        """An OSC message, or a command as its name and its data."""
        frame = self.raw.recv()
        if isinstance(frame, bytes):
            return osc.decode_message(frame)
        command = json.loads(frame)
        return command["COMMAND"], command["DATA"]

    def until(self, address):
        """All that comes, up to the first with that address."""
        messages = [self.receive()]
        while messages[-1][0] != address:
            messages.append(self.receive())
        return messages

    def ask(self, address, *arguments):
        self.send(address, *arguments)
        return self.settle()

    def settle(self):
        self.send("/sync")
        return [each for each in self.until("/synced")[:-1] if each[0] != "/panel.online"]
