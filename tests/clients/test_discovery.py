"""Announcements, through a system bus and an Avahi of the test's own. Their one network interface
is a cable whose other end lies in the same namespace."""

import os
import pathlib
import socket
import subprocess
import tempfile
import unittest
from contextlib import contextmanager

from panel_harness import main, panel_for, wait_until
from running import running

ADDRESS = "198.51.100.1"
BUS_CONFIG = """<busconfig><listen>{address}</listen><policy context="default">
<allow user="*"/><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>
</policy></busconfig>"""
AVAHI_CONFIG = "[server]\nallow-interfaces=near\nuse-ipv6=no\n[wide-area]\nenable-wide-area=no\n"


@contextmanager
def daemon(*command):
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
    try:
        yield
    finally:
        process.terminate()
        process.wait(20)


def browse():
    """Each service's type, name, address and port."""
    command = ["avahi-browse", "--all", "--resolve", "--terminate", "--parsable", "--no-db-lookup"]
    lines = subprocess.run(command, capture_output=True, text=True, timeout=20).stdout.splitlines()
    found = [line.replace("\\032", " ").replace("\\035", "#").split(";") for line in lines]
    return {(each[4], each[3], each[7], int(each[8])) for each in found if each[0] == "="}


class Discovery(unittest.TestCase):
    def setUp(self):
        self.folder = pathlib.Path(self.enterContext(tempfile.TemporaryDirectory()))
        socket.sethostname("studio")
        # Avahi wants its own user, and its own folder in /run.
        (self.folder / "passwd").write_text("root:x:0:0::/:\navahi:x:0:0::/:\n")
        (self.folder / "group").write_text("root:x:0:\navahi:x:0:\n")
        for line in (
            f"mount --bind {self.folder}/passwd /etc/passwd",
            f"mount --bind {self.folder}/group /etc/group",
            "mount -t tmpfs tmpfs /run",
            "ip link add near type veth peer name far",
            f"ip address add {ADDRESS}/24 dev near",
            "ip link set near up",
            "ip link set far up",
        ):
            subprocess.run(line.split(), check=True)

    def bus(self):
        config = self.folder / "bus.conf"
        config.write_text(BUS_CONFIG.format(address=os.environ["DBUS_SYSTEM_BUS_ADDRESS"]))
        return daemon("dbus-daemon", "--nofork", f"--config-file={config}")

    def avahi(self):
        wait_until(pathlib.Path(os.environ["DBUS_SYSTEM_BUS_ADDRESS"].split("=")[1]).exists)
        config = self.folder / "avahi.conf"
        config.write_text(AVAHI_CONFIG)
        options = "--no-drop-root --no-chroot --no-rlimits --file".split()
        return daemon("avahi-daemon", *options, config)

    def test_what_is_open_is_announced_whenever_avahi_runs_and_until_it_stops(self):
        closed = self.enterContext(running())
        self.enterContext(panel_for(closed.port))
        server = self.enterContext(running("--listen", "0.0.0.0"))
        panel = self.enterContext(panel_for(server.port, "--listen", ADDRESS))
        wait_until(lambda: "Avahi is not running" in server.log())
        name = "Polebank on studio"
        servers = {("_osc._udp", name, ADDRESS, server.port)}
        panels = {(kind, name, ADDRESS, panel.port) for kind in ("_oscjson._tcp", "_http._tcp")}
        with self.bus():
            with self.avahi():
                wait_until(lambda: browse() == servers | panels)
            with self.avahi():
                wait_until(lambda: browse() == servers | panels)
                panel.process.terminate()
                with running("--listen", "0.0.0.0") as second:
                    servers.add(("_osc._udp", name + " #2", ADDRESS, second.port))
                    wait_until(lambda: browse() == servers)


if __name__ == "__main__":
    main()
