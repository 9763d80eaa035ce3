"""A server for one test. POLEBANK names the program."""

import os
import re
import subprocess
import tempfile
import time
from contextlib import contextmanager
from types import SimpleNamespace


@contextmanager
def running(*options, port=0):
    with tempfile.NamedTemporaryFile("r") as log, open(log.name, "a") as sink:
        command = [os.environ["POLEBANK"], *f"serve --audio none --midi none --port {port}".split()]
        process = subprocess.Popen([*command, "--config", os.devnull, *options], stderr=sink)

        def read_log():
            log.seek(0)
            return log.read()

        try:
            while not (found := re.search(r"listening for OSC on .*:(\d+)\n", read_log())):
                assert process.poll() is None, read_log()
                time.sleep(0.01)
            yield SimpleNamespace(port=int(found[1]), log=read_log, process=process)
        finally:
            process.terminate()
            status = process.wait(20)
        assert status == 0, read_log()
