"""The panel's files, and OSC through its WebSocket."""

import os
import pathlib
import socket
import struct
import subprocess
import tempfile
import time
import unittest
from unittest import mock

import websocket
from panel_harness import Socket, get, main, panel_for, query, wait_until
from polebank import Polebank, osc
from running import running

PAGE = pathlib.Path(__file__).parents[2] / "clients/panel/page"


def voices_of(server):
    with Polebank(port=server.port) as synth:
        return synth.stats()["voices"]


def hold_notes(page, server, *keys):
    page.ask("/new", f"/i{keys[0]}", "instrument")
    before = voices_of(server)
    for key in keys:
        page.ask("/note", f"/i{keys[0]}", key, 0.5)
    assert voices_of(server) == before + len(keys)


class Files(unittest.TestCase):
    def test_every_file_of_the_page_is_in_the_program(self):
        with panel_for(1) as panel:
            page = get(panel, "/", Accept="text/html,*/*")
            self.assertEqual(page.body, (PAGE / "index.html").read_bytes())
            self.assertIn("default-src 'self'", page.getheader("Content-Security-Policy"))
            for file in [*PAGE.rglob("*.js"), *PAGE.rglob("*.css")]:
                response = get(panel, f"/~/{file.relative_to(PAGE)}")
                self.assertEqual(response.body, file.read_bytes())
                self.assertRegex(response.getheader("Content-Type"), "text/(javascript|css)")
            head = get(panel, "/~/index.html", "HEAD")
            self.assertEqual(int(head.headers["Content-Length"]), len(page.body))

    def test_a_folder_can_stand_in_and_nothing_outside_it_is_served(self):
        with tempfile.TemporaryDirectory() as top:
            os.mkdir(f"{top}/page")
            pathlib.Path(top, "secret.js").write_text("secret")
            with mock.patch.dict(os.environ, POLEBANK_PAGE_FOLDER=f"{top}/page"):
                with panel_for(1) as panel:
                    for text in ("one", "two" * 100_000):
                        pathlib.Path(top, "page/a.js").write_text(text)
                        self.assertEqual(get(panel, "/~/a.js").body, text.encode())
                    for path in ("../secret.js", "%2e%2e/secret.js", f"{top}/secret.js", "b.js"):
                        self.assertNotEqual(get(panel, "/~/" + path).status, 200, path)

    def test_a_port_that_is_taken_is_named(self):
        with panel_for(1) as panel:
            command = [os.environ["POLECTL"], "panel", "--port", str(panel.port)]
            second = subprocess.run(command, capture_output=True, text=True, timeout=20)
        self.assertEqual(second.returncode, 1)
        self.assertIn(f"port {panel.port}: Address already in use", second.stderr)


class Bridge(unittest.TestCase):
    def test_each_socket_gets_its_own_answers(self):
        with running() as server, panel_for(server.port) as panel:
            with Socket(panel) as one, Socket(panel) as other:
                self.assertEqual(one.receive(), ("/panel.online", (f"127.0.0.1:{server.port}", 0)))
                self.assertEqual(one.ask("/new", "/main/x", "sine", "freq", 220), [])
                self.assertEqual(other.ask("/get", "/main/x/freq"), [("/main/x/freq", (220,))])
                self.assertIn("did you mean 'freq'", one.ask("/main/x/frek", 1)[0].arguments[1])
                one.raw.send_binary(b"/cut")
                self.assertIn("the packet ends", one.settle()[0].arguments[1])
                self.assertEqual(other.settle(), [])

    def test_notes_end_with_their_socket_and_the_others_play_on(self):
        with running() as server, panel_for(server.port) as panel, Socket(panel) as stays:
            hold_notes(stays, server, 40)
            for key, leave in ((50, websocket.WebSocket.close), (60, websocket.WebSocket.shutdown)):
                goes = Socket(panel)
                hold_notes(goes, server, key, key + 1)
                leave(goes.raw)
                wait_until(lambda: voices_of(server) == 1)
            panel.process.kill()
            wait_until(lambda: voices_of(server) == 0)

    def test_a_silent_socket_loses_its_notes_but_one_that_answers_pings_does_not(self):
        with running() as server, panel_for(server.port) as panel:
            with Socket(panel) as alive, Socket(panel) as silent:
                hold_notes(alive, server, 40)
                hold_notes(silent, server, 50, 51)
                while voices_of(server) == 3:
                    alive.raw.recv_data(control_frame=True)
                self.assertEqual(voices_of(server), 1)
                self.assertEqual(silent.settle(), [])

    def test_it_outlasts_the_server(self):
        with panel_for(57130) as panel, Socket(panel) as page, Socket(panel, False) as browser:
            for _ in range(2):
                self.assertIn("no server answers", page.until("/panel.offline")[-1].arguments[0])
                page.send("/panic")
                self.assertEqual(page.until("/fail")[-1].arguments[0], "/panic")
                wait_until(lambda: get(panel, "/main").status == 503)
                with running(port=57130):
                    page.until("/panel.online")
                    self.assertEqual(browser.until("PATH_CHANGED")[-1], ("PATH_CHANGED", "/"))
                    self.assertEqual(page.ask("/get", "/tempo"), [("/tempo", (120,))])
                    self.assertEqual(query(panel, "/tempo?VALUE"), {"VALUE": [120]})


class Limits(unittest.TestCase):
    def test_a_browser_that_does_not_read_is_closed_and_holds_up_nobody(self):
        with running() as server, panel_for(server.port) as panel:
            with Socket(panel) as slow, Socket(panel) as quick:
                quick.settle()
                with self.assertRaises((OSError, websocket.WebSocketException)):
                    for _ in range(2000):
                        slow.send("/list.units")
                        self.assertEqual(quick.ask("/get", "/tempo"), [("/tempo", (120,))])
                self.assertEqual(quick.settle(), [])

    def test_a_flood_is_slowed_and_nothing_of_it_is_lost(self):
        with running() as server, panel_for(server.port) as panel, Socket(panel) as page:
            bundle = osc.encode_bundle(0, [osc.encode_message("/main/out/gain", [0.5])] * 1000)
            began = time.monotonic()
            for _ in range(12):
                page.raw.send_binary(bundle[:8] + struct.pack(">Q", 1) + bundle[16:])
            stats = page.ask("/stats")[0].arguments
            self.assertGreater(time.monotonic() - began, 0.9)
            self.assertGreater(stats[stats.index("received") + 1], 12_000)

    def test_frames_sockets_and_requests(self):
        with running() as server, panel_for(server.port) as panel:
            with Socket(panel) as page:
                page.settle()
                page.raw.send_binary(bytes(65_508))
                while (frame := page.raw.recv_frame()).opcode != websocket.ABNF.OPCODE_CLOSE:
                    pass
                self.assertIn(b"65507 bytes", frame.data)
            for method in ("POST", "PUT", "DELETE", "OPTIONS"):
                self.assertEqual(get(panel, "/", method).status, 405)
            with socket.create_connection((panel.host, panel.port)) as unfinished:
                unfinished.sendall(b"GET / HTTP/1.1\r\nHost: loc")
                sockets = [Socket(panel) for _ in range(32)]
                self.assertRaisesRegex(websocket.WebSocketException, "503", Socket, panel)
                for each in sockets:
                    each.raw.shutdown()

    def test_a_machine_that_asks_too_often_is_told_so(self):
        with panel_for(1) as panel, socket.create_connection((panel.host, panel.port)) as sock:
            answer = b""
            for _ in range(100_000):
                sock.sendall(b"HEAD /?HOST_INFO HTTP/1.1\r\nHost: localhost\r\n\r\n")
                if not (answer := sock.recv(65536)).startswith(b"HTTP/1.1 200"):
                    break
            self.assertTrue(answer.startswith(b"HTTP/1.1 429"), answer)
            self.assertEqual(get(panel, "/?HOST_INFO", source="127.0.0.2").status, 200)


if __name__ == "__main__":
    main()
