"""A client for the Polebank synth server.

    with Polebank() as server:
        server.new("/keys", "instrument", preset="keys")
        with server.at(time.time() + 0.1) as bundle:
            bundle.note("/keys", 60, seconds=1)
"""

from polebank.client import Bundle, Messages, NoServer, Polebank, Refused, ServerWarning

__all__ = ["Bundle", "Messages", "NoServer", "Polebank", "Refused", "ServerWarning"]
