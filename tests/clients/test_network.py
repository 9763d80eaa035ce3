"""The server's sockets. The tests run in a network namespace of their own, where the only
addresses are the ones that they make, so even a server that listens on all is out of reach."""

import os
import socket
import struct
import subprocess
import sys
import unittest

from polebank import Polebank, osc
from running import running

SERVER, PHONE, STRANGER = "192.0.2.1", "192.0.2.20", "198.51.100.9"
SERVER6, PHONE6 = "2001:db8::1", "2001:db8::20"
SYNC = osc.encode_message("/sync", [192])  # its last byte is SLIP's END
SYNCED = osc.encode_message("/synced", [192])


def open_socket(kind, source, host, port):
    sock = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, kind)
    sock.settimeout(20)
    sock.bind((source, 0))
    sock.connect((host, port))
    return sock


def ask(source, host, port, address, *arguments):
    """The socket is connected, so the answer must come from the address that was asked."""
    with open_socket(socket.SOCK_DGRAM, source, host, port) as sock:
        sock.send(osc.encode_message(address, arguments))
        return osc.decode_message(sock.recv(65536))


def with_length(packet):
    return struct.pack(">i", len(packet)) + packet


def slip(packet):
    return b"\xc0" + packet.replace(b"\xc0", b"\xdb\xdc") + b"\xc0"


class Network(unittest.TestCase):
    def test_by_default_only_loopback_is_heard_in_both_families(self):
        with running() as server:
            for host in ("127.0.0.1", "::1"):
                self.assertEqual(ask(host, host, server.port, "/sync").address, "/synced")
            self.assertRaises(ConnectionRefusedError, ask, PHONE, SERVER, server.port, "/sync")
            self.assertIn("--listen 0.0.0.0", server.log())

    def test_listen_opens_it_and_says_how_to_get_there(self):
        with running("--listen", "::") as server:
            for source, host in ((PHONE, SERVER), (PHONE6, SERVER6), (SERVER, PHONE)):
                self.assertEqual(ask(source, host, server.port, "/sync").address, "/synced")
                self.assertIn(f"send to host {host} port {server.port}", server.log())

    def test_allow_limits_who_is_heard(self):
        with running("--listen", "0.0.0.0", "--allow", "192.0.2.0/24") as server:
            with open_socket(socket.SOCK_DGRAM, STRANGER, SERVER, server.port) as sock:
                for _ in range(50):
                    sock.send(osc.encode_message("/main/out/pan", [1]))
            with open_socket(socket.SOCK_STREAM, STRANGER, SERVER, server.port) as sock:
                self.assertEqual(sock.recv(1), b"")
            for source, host in ((PHONE, SERVER), ("127.0.0.1", "127.0.0.1")):
                answer = ask(source, host, server.port, "/get", "/main/out/pan")
                self.assertEqual(answer.arguments, (0,))
            self.assertEqual(server.log().count(STRANGER + ", which no --allow covers"), 1)

    def test_only_loopback_may_quit_unless_allowed(self):
        with running("--listen", SERVER) as server:
            self.assertIn("--allow-quit", ask(PHONE, SERVER, server.port, "/quit").arguments[1])
        with running("--listen", SERVER, "--allow-quit") as server:
            self.assertEqual(ask(PHONE, SERVER, server.port, "/quit").address, "/done")
            self.assertEqual(server.process.wait(20), 0)

    def test_a_phone_hears_others_on_its_own_port_and_an_unmapped_fader_is_logged_once(self):
        with running("--listen", SERVER) as server, socket.socket(type=socket.SOCK_DGRAM) as ear:
            ear.bind((PHONE, 9000))
            ear.settimeout(20)
            for source, address, value in (
                (PHONE, "/subscribe", 9000),
                (PHONE, "/main/out/pan", 1),
                *((PHONE, "/fader7", step / 100) for step in range(100)),
                (STRANGER, "/main/out/right", 0.5),
            ):
                with open_socket(socket.SOCK_DGRAM, source, SERVER, server.port) as sock:
                    sock.send(osc.encode_message(address, [value]))
            self.assertEqual(osc.decode_message(ear.recv(100)), ("/main/out/right", (0.5,)))
            self.assertEqual(server.log().count("refused /fader7"), 1)

    def test_tcp_takes_both_framings_a_byte_at_a_time_and_answers_after_a_half_close(self):
        with running() as server:
            for host, frame in (("127.0.0.1", with_length), ("::1", slip)):
                with open_socket(socket.SOCK_STREAM, host, host, server.port) as sock:
                    for byte in frame(SYNC):
                        sock.send(bytes([byte]))
                    sock.shutdown(socket.SHUT_WR)
                    self.assertEqual(sock.makefile("rb").read(), frame(SYNCED))

    def test_liblo_gets_through_over_tcp(self):
        with running() as server, Polebank(port=server.port) as client:
            url = f"osc.tcp://127.0.0.1:{server.port}"
            subprocess.run(["oscsend", url, "/main/out/pan", "f", "0.5"], check=True)
            self.assertTrue(any(client.get("/main/out/pan") == 0.5 for _ in range(1000)))

    def test_a_slow_or_dead_peer_stalls_nobody(self):
        with running() as server, Polebank(port=server.port, timeout=60) as client:
            client.new("/pad", "instrument", preset="pad")
            mute, deaf, dead = (
                open_socket(socket.SOCK_STREAM, "127.0.0.1", "127.0.0.1", server.port)
                for _ in range(3)
            )
            mute.send(with_length(SYNC)[:9])
            dead.send(with_length(osc.encode_message("/subscribe", [])))
            dead.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            dead.close()
            deaf.sendall(with_length(osc.encode_message("/c_getn", [0, 12000])) * 400)
            for step in range(100_000):
                client.set("/pad/cutoff", step)
                self.assertEqual(client.get("/pad/cutoff"), step)
                if "does not read its answers" in server.log():
                    break
            self.assertIn("does not read its answers", server.log())
            mute.close()
            deaf.close()


if __name__ == "__main__":
    if "IN_OWN_NETWORK" not in os.environ:
        # The machine's Avahi would announce these servers beyond the namespace.
        os.environ.update(IN_OWN_NETWORK="1", DBUS_SYSTEM_BUS_ADDRESS="disabled:")
        os.execvp("unshare", ["unshare", "-rn", sys.executable, "-B", *sys.argv])
    subprocess.run("ip link set lo up".split(), check=True)
    for own in (SERVER, PHONE, STRANGER, SERVER6 + " nodad", PHONE6 + " nodad"):
        subprocess.run(f"ip address add {own} dev lo".split(), check=True)
    unittest.main()
