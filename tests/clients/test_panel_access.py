"""Who gets into the panel, and what a visitor may do."""

import os
import pathlib
import socket
import struct
import subprocess
import tempfile
import unittest
import wave

import websocket
from panel_harness import MACHINE, PHONE, Socket, get, main, panel_for
from polebank import Polebank, osc
from running import running

OPEN = ("--listen", "0.0.0.0")


def write_sound(path):
    with wave.open(str(path), "wb") as sound:
        sound.setparams((1, 2, 48000, 0, "NONE", ""))
        sound.writeframes(bytes(2000))


def read_qr_code(output):
    """Its picture, as zbar reads it."""
    rows = [line for line in output.splitlines() if line.startswith("█")]
    modules = [[each in light for each in row] for row in rows for light in ("▀█", "▄█")]
    pixels = b"".join(bytes(255 * each for each in row for _ in range(4)) * 4 for row in modules)
    with tempfile.NamedTemporaryFile(suffix=".pgm") as picture:
        picture.write(b"P5 %d %d 255\n" % (4 * len(modules[0]), 4 * len(modules)) + pixels)
        picture.flush()
        command = ["zbarimg", "--quiet", "--raw", "--nodbus", picture.name]
        return subprocess.run(command, capture_output=True, text=True).stdout.strip()


class OtherSites(unittest.TestCase):
    def assert_no_socket(self, status, panel, **options):
        with self.assertRaises(websocket.WebSocketBadStatusException) as raised:
            Socket(panel, **options)
        self.assertEqual(raised.exception.status_code, status, options)

    def test_unless_told_it_listens_on_loopback_alone(self):
        with panel_for(1) as panel:
            self.assertIsNone(panel.token)
            socket.create_connection(("::1", panel.port)).close()
            self.assertRaises(ConnectionError, socket.create_connection, (MACHINE, panel.port))

    def test_another_origin_can_neither_read_nor_drive_it(self):
        for options in ((), OPEN):
            with panel_for(1, *options) as panel:
                own = f"http://{panel.host}:{panel.port}"
                path = f"/?HOST_INFO&token={panel.token}"
                allowed = get(panel, path, Origin=own)
                self.assertEqual(allowed.status, 200)
                self.assertIsNone(allowed.getheader("Access-Control-Allow-Origin"))
                for origin in ("http://example.org", "null", f"http://{panel.host}", own + ".org"):
                    self.assertEqual(get(panel, path, Origin=origin).status, 403, origin)
                    self.assert_no_socket(403, panel, origin=origin)

    def test_a_name_that_was_pointed_at_it_is_refused(self):
        for options in ((), OPEN):
            with panel_for(1, "--name", "synth.lan", *options) as panel:
                path = f"/?HOST_INFO&token={panel.token}"
                for host in ("localhost", "LOCALHOST:80", "[::1]:1", "127.0.0.1", "synth.lan:1"):
                    self.assertEqual(get(panel, path, Host=host).status, 200, host)
                for host in ("example.org", "localhost.example.org", "127.0.0.1.example.org:1", ""):
                    self.assertEqual(get(panel, path, Host=host).status, 403, host)
                self.assert_no_socket(403, panel, host="example.org", origin="http://example.org")

    def test_opened_to_the_network_everything_needs_the_token(self):
        with running() as server, panel_for(server.port, *OPEN) as panel:
            wrong = "0" * 32
            for path in ("/", "/?HOST_INFO", "/~/index.html", f"/?token={wrong}", "/?token="):
                self.assertEqual(get(panel, path, Accept="text/html").status, 401, path)
            self.assertEqual(get(panel, "/", Cookie=f"polebank-{panel.port}={wrong}").status, 401)
            for host in (MACHINE, "127.0.0.1"):
                self.assert_no_socket(401, panel, url=f"ws://{host}:{panel.port}/")

            cookie = get(panel, f"/?token={panel.token}", Accept="text/html").headers["Set-Cookie"]
            self.assertIn("HttpOnly", cookie)
            cookie = "other=1; " + cookie.split(";")[0]
            self.assertEqual(get(panel, "/main", Cookie=cookie).status, 200)
            self.assertEqual(get(panel, "/main", Authorization=f"Bearer {panel.token}").status, 200)
            with Socket(panel, url=f"ws://{MACHINE}:{panel.port}/", cookie=cookie) as page:
                self.assertEqual(page.receive().arguments[1], 1)

    def test_a_trusted_machine_needs_none(self):
        with panel_for(1, *OPEN, "--trust", PHONE) as panel:
            self.assertEqual(get(panel, "/?HOST_INFO", source=PHONE).status, 200)
            self.assertEqual(get(panel, "/?HOST_INFO", source=MACHINE).status, 401)
            self.assertEqual(get(panel, "/", source=PHONE, Host="example.org").status, 403)

    def test_the_link_is_in_the_qr_code_and_lasts_until_its_file_is_deleted(self):
        with panel_for(1, *OPEN) as first, panel_for(1, *OPEN) as second:
            self.assertEqual(read_qr_code(first.output()), first.url)
            self.assertEqual((first.host, first.token), (MACHINE, second.token))
        file = pathlib.Path(os.environ["XDG_STATE_HOME"], "polebank/panel-token")
        self.assertEqual(file.stat().st_mode & 0o077, 0)
        file.unlink()
        with panel_for(1, *OPEN) as third:
            self.assertNotEqual(third.token, first.token)


class Visitors(unittest.TestCase):
    def test_one_cannot_quit_or_reach_scsynths_commands(self):
        quits = osc.encode_message("/quit", [])
        tempo = osc.encode_message("/tempo", [99])
        packets = [
            quits,
            osc.encode_message("/QUIT", []),
            struct.pack(">i", 3),  # scsynth's number for it
            osc.encode_bundle(1, [tempo, osc.encode_bundle(1, [quits])]),
            osc.encode_message("/guest", ["127.0.0.1"]),
            osc.encode_message("/map", ["/a/b", "send", "/quit"]),
            osc.encode_message("/learn", ["/quit"]),
            osc.encode_message("/map", ["/a/b", "send", "/d_load", "x"]),
            osc.encode_message("/map", ["/a/b", "send", "/b_write", 0, "x"]),
        ]
        for name in "/d_load /d_loadDir /d_recv /b_allocRead /b_read /b_write /b_alloc".split():
            packets.append(osc.encode_message(name, [0, "x"]))
        with running() as server, panel_for(server.port, *OPEN) as panel, Socket(panel) as page:
            for packet in packets:
                page.raw.send_binary(packet)
                self.assertEqual([each.address for each in page.settle()], ["/fail"], packet)
            self.assertEqual(page.ask("/get", "/tempo"), [("/tempo", (120,))])

    def test_one_names_only_the_files_that_another_machine_could(self):
        with tempfile.TemporaryDirectory() as top:
            os.mkdir(f"{top}/samples")
            write_sound(f"{top}/samples/shared.wav")
            write_sound(f"{top}/private.wav")
            with running("--samples", f"{top}/samples") as server:
                with panel_for(server.port, *OPEN) as panel, Socket(panel) as page:
                    node = ("/new", "/main/s", "sampler", "file")
                    for file in (f"{top}/private.wav", "../private.wav"):
                        for message in (node, ("/map", "/a/b", "send", *node), ("/learn", *node)):
                            self.assertEqual(page.ask(*message, file)[0].address, "/fail")
                    self.assertEqual(page.ask("/save", "../escape")[0].address, "/fail")
                    self.assertEqual(page.ask(*node, "shared.wav"), [])
                with panel_for(server.port) as panel, Socket(panel) as page:
                    own = ("/new", "/main/t", "sampler", "file", f"{top}/private.wav")
                    self.assertEqual(page.ask(*own), [])

    def test_the_server_itself_holds_a_guest_to_its_rules(self):
        for address in (PHONE, "127.0.0.1", "::1", "nonsense"):
            with running() as server, socket.create_connection(("::1", server.port), 20) as sock:
                stream = sock.makefile("rb")
                answers = []
                for message in (("/guest", [address]), ("/quit", [])):
                    packet = osc.encode_message(*message)
                    sock.sendall(struct.pack(">i", len(packet)) + packet)
                    (size,) = struct.unpack(">i", stream.read(4))
                    answers.append(osc.decode_message(stream.read(size)))
                stream.close()
                self.assertEqual(answers[0], ("/done", ("/guest",)))
                self.assertIn("only the server's own machine", answers[1].arguments[1])
                with Polebank(port=server.port) as synth:
                    self.assertEqual(synth.stats()["refused"], 1)


if __name__ == "__main__":
    main()
