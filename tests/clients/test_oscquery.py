"""OSCQuery, as the third revision of Vidvox's proposal describes it."""

import unittest

from panel_harness import Socket, get, main, panel_for, query
from polebank import Polebank
from running import running


def walk(entry):
    yield entry
    for name, child in entry.get("CONTENTS", {}).items():
        assert child["FULL_PATH"] == entry["FULL_PATH"].rstrip("/") + "/" + name
        yield from walk(child)


class OscQuery(unittest.TestCase):
    def setUp(self):
        self.server = self.enterContext(running())
        self.panel = self.enterContext(panel_for(self.server.port))
        self.synth = self.enterContext(Polebank(port=self.server.port))
        self.send("/new", "/bass", "instrument", "preset", "bass")

    def send(self, *message):
        self.synth.send(*message)
        self.synth.sync()

    def test_host_info_is_the_same_at_every_path_and_leads_to_the_server(self):
        info = query(self.panel, "/?HOST_INFO")
        self.assertEqual(info, query(self.panel, "/no/such/path?HOST_INFO"))
        self.assertEqual(
            (info["OSC_IP"], info["OSC_PORT"], info["OSC_TRANSPORT"]),
            ("127.0.0.1", self.server.port, "UDP"),
        )
        for name in ("ACCESS", "VALUE", "RANGE", "DESCRIPTION", "LISTEN", "PATH_CHANGED"):
            self.assertIs(info["EXTENSIONS"][name], True)

    def test_every_method_has_a_value_and_a_range_for_each_type_and_agrees_with_get(self):
        methods = [each for each in walk(query(self.panel, "/")) if "TYPE" in each]
        self.assertGreater(len(methods), 40)
        for method in methods:
            path = method["FULL_PATH"]
            self.assertEqual(query(self.panel, path), method)
            self.assertEqual("VALUE" in method, bool(method["ACCESS"] & 1), path)
            self.assertTrue(method["DESCRIPTION"], path)
            for key in {"VALUE", "RANGE", "CLIPMODE"} & method.keys():
                self.assertEqual(len(method[key]), len(method["TYPE"]), path)
            if method["ACCESS"] == 3:
                (value,), (span,) = method["VALUE"], method["RANGE"]
                self.assertTrue(span["MIN"] <= value <= span["MAX"], path)
                self.assertAlmostEqual(value, self.synth.get(path), 4)

    def test_attributes_and_errors(self):
        for path, answer in {
            "/bass/cutoff?VALUE": {"VALUE": [260]},
            "/bass/cutoff?RANGE": {"RANGE": [{"MIN": 40, "MAX": 8000}]},
            "/bass/osc/pitch?TYPE": {"TYPE": "f"},
            "/bass/?ACCESS": {"ACCESS": 0},
            "/bass?TYPE": {},
        }.items():
            self.assertEqual(query(self.panel, path), answer)
        for path, status in {
            "/bazz?TYPE": 404,
            "/bass/osc/nothing": 404,
            "/bass/osc/pitch/more": 404,
            "/bass?VALUE": 204,
            "/panic?VALUE": 204,
            "/bass?NONSENSE": 400,
        }.items():
            self.assertEqual(get(self.panel, path).status, status, path)

    def test_an_answer_is_never_stale(self):
        for value in range(300, 320):
            self.send("/bass/cutoff", value)
            self.assertEqual(query(self.panel, "/bass/cutoff?VALUE"), {"VALUE": [value]})
        self.send("/free", "/bass")
        self.assertEqual(get(self.panel, "/bass").status, 404)

    def test_listen_streams_that_method_alone_until_ignore(self):
        with Socket(self.panel, is_page=False) as client:
            query(self.panel, "/")
            for path in ("/bass/cutoff", "/bass/osc", "/tempo"):
                client.command("LISTEN", path)
            client.settle()
            self.send("/bass/osc/pitch", 3)
            self.send("/bass/cutoff", 500)
            self.assertEqual(client.receive(), ("/bass/cutoff", (500,)))
            client.send("/bass/cutoff", 600)
            self.assertEqual(client.receive(), ("/bass/cutoff", (600,)))
            client.command("IGNORE", "/bass/cutoff")
            client.settle()
            self.send("/bass/cutoff", 700)
            self.send("/tempo", 90)
            self.assertEqual(client.receive(), ("/tempo", (90,)))
            for text in ("{", '{"COMMAND": "LISTEN", "DATA": 3}'):
                client.raw.send(text)
                self.assertEqual(client.receive().address, "/fail")

    def test_edits_are_told(self):
        with Socket(self.panel, is_page=False) as client:
            query(self.panel, "/")
            for message, command in (
                (("/new", "/bass/x", "sine"), "PATH_ADDED"),
                (("/free", "/bass/x"), "PATH_REMOVED"),
            ):
                self.send(*message)
                self.assertEqual(
                    client.until("PATH_CHANGED"), [(command, "/bass/x"), ("PATH_CHANGED", "/bass")]
                )

    def test_a_large_patch_is_asked_for_in_parts(self):
        with Socket(self.panel) as page:
            for number in range(2100):
                page.send("/new", f"/main/c{number}", "control")
            self.assertEqual(page.settle(), [])
        self.assertEqual(get(self.panel, "/").status, 413)
        self.assertEqual(query(self.panel, "/?ACCESS"), {"ACCESS": 0})
        self.assertIn("cutoff", query(self.panel, "/bass")["CONTENTS"])
        self.assertEqual(query(self.panel, "/main/c2099?VALUE"), {"VALUE": [0]})


if __name__ == "__main__":
    main()
