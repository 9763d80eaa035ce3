import time
import unittest

from polebank import NoServer, Polebank, Refused, ServerWarning, osc
from running import running


class Client(unittest.TestCase):
    def test_encodes_as_the_specification_shows(self):
        self.assertEqual(
            osc.encode_message("/foo", [1000, "hello", 0.5]),
            b"/foo\0\0\0\0,isd\0\0\0\0\0\0\x03\xe8hello\0\0\0\x3f\xe0\0\0\0\0\0\0",
        )
        self.assertEqual(osc.encode_bundle(0.5, [])[8:], bytes.fromhex("83aa7e8080000000"))
        self.assertRaises(TypeError, osc.encode_message, "/foo", [None])

    def test_a_bundle_waits_for_its_time(self):
        with running() as server, Polebank(port=server.port) as client:
            client.new("/main/a", "vca", in_=1)
            when = time.time() + 1
            with client.at(when) as bundle:
                bundle.set("/main/a/in", 2)
            self.assertEqual((client.get("/main/a/in"), client.stats()["scheduled"]), (1, 1))
            client.wait_until(when + 0.05)
            self.assertEqual(client.get("/main/a/in"), 2)

    def test_a_refusal_is_raised_once_and_the_connection_goes_on(self):
        with running() as server, Polebank(port=server.port) as client:
            client.new("/main/a", "sau")
            with self.assertRaisesRegex(Refused, "did you mean 'saw'"):
                client.sync()
            self.assertEqual(client.dump(), "")

    def test_takes_note_names_and_maps_and_passes_warnings_on(self):
        with running() as server, Polebank(port=server.port) as client:
            client.new("/keys", "instrument", preset="keys")
            client.note("/keys", "F#3", seconds=0.1)
            client.map("/fader1", "/keys/cutoff", (200, 800), source_range=(0, 127))
            self.assertIn("/map /fader1 /keys/cutoff 200 800 lin from 0 127", client.dump())
            client.send("/fader1", 1000)
            with self.assertWarnsRegex(ServerWarning, "/fader1 sends 1000"):
                client.sync()

    def test_a_burst_arrives_whole(self):
        with running("--rate", "8000") as server, Polebank(port=server.port, timeout=60) as client:
            for i in range(3000):
                client.new(f"/main/n{i}", "control", value=i)
            self.assertEqual(client.dump().count("/new"), 3000)

    def test_says_when_there_is_no_server(self):
        with running() as server:
            client = Polebank(port=server.port)
        self.assertRaises(NoServer, client.sync)
        client.close()
        self.assertRaises(NoServer, Polebank, port=server.port)


if __name__ == "__main__":
    unittest.main()
