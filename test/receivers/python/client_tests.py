"""The client's own parts. Its WebSocket talks here to the `websockets` package, as an independent peer."""

import hashlib
import os
import socket
import ssl
import subprocess
import tempfile
import threading
import unittest
from pathlib import Path
from unittest.mock import patch

from calls import until
from websockets.sync.server import serve

from sceneshare_client import read_origin
from sceneshare_client.asset_cache import AssetCache
from sceneshare_client.web_socket import WebSocket, live_url
from sceneshare_client.wire import MalformedError


class Case(unittest.TestCase):
    def folder(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        return Path(folder.name)


class Sockets(Case):
    def listen(self, handler, tls=None, **options):
        listener = socket.create_server(("127.0.0.1", 0))
        port = listener.getsockname()[1]
        if tls:
            listener = tls.wrap_socket(listener, server_side=True, do_handshake_on_connect=False)
        server = serve(handler, sock=listener, max_size=None, **options)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        self.addCleanup(server.shutdown)
        return live_url(f"{'https' if tls else 'http'}://127.0.0.1:{port}")

    def dial(self, url):
        client = WebSocket(url)
        self.addCleanup(client.close)
        return client

    def receive(self, client):
        messages = []

        def step():
            client.flush()
            if (message := client.receive()) is None:
                client.wait(0.05)
            else:
                messages.append(message)

        until(lambda: messages, step)
        return messages[0]

    def assert_echoes(self, client):
        for size in (0, 1, 125, 126, 65_535, 65_536, 3 << 20):
            message = os.urandom(size)
            client.send(message)
            self.assertTrue(self.receive(client) == message, size)

    def test_every_length_of_frame(self):
        self.assert_echoes(self.dial(self.listen(echo)))

    def test_pings_fragments_and_the_reason_for_closing(self):
        def talk(peer):
            if peer.ping().wait(30):
                peer.send([b"in ", b"three ", b"frames"])
            peer.close(1001, "going away")

        client = self.dial(self.listen(talk))
        self.assertEqual(self.receive(client), b"in three frames")
        with self.assertRaisesRegex(ConnectionError, "going away"):
            self.receive(client)

    def test_text_is_malformed(self):
        with self.assertRaisesRegex(MalformedError, "not binary"):
            self.receive(self.dial(self.listen(lambda peer: peer.send("text"))))

    def test_a_refused_handshake_gives_its_status(self):
        with self.assertRaisesRegex(ConnectionError, "403 Forbidden"):
            self.dial(self.listen(echo, origins=["http://elsewhere.example"]))

    def test_tls_checks_the_certificate(self):
        key, certificate = (str(self.folder() / name) for name in ("key", "certificate"))
        request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
        request += " -addext subjectAltName=IP:127.0.0.1"
        subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
        tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        tls.load_cert_chain(certificate, key)
        url = self.listen(echo, tls)
        with self.assertRaises(ssl.SSLCertVerificationError):
            self.dial(url)
        with patch.dict(os.environ, SSL_CERT_FILE=certificate):
            self.assert_echoes(self.dial(url))


def echo(peer):
    for message in peer:
        peer.send(message)


class Typing(Case):
    def test_addresses(self):
        for typed, url in {
            " render.example ": "ws://render.example:7420/v1/live",
            "render.example:80": "ws://render.example:80/v1/live",
            "HTTPS://render.example/bridge/": "wss://render.example/bridge/v1/live",
            "ws://[2001:db8::1]:9/v1/live": "ws://[2001:db8::1]:9/v1/live",
        }.items():
            self.assertEqual(live_url(typed).geturl(), url)
        for typed in ("", "ftp://render.example", "render.example:port", "two words", "a..example"):
            with self.assertRaisesRegex(ValueError, "is not an address"):
                live_url(typed)

    def test_origins(self):
        for typed in ("1.5 2 3", "1.5,2,3", "(1.5, 2, 3)", "1,5; 2; 3", "1,5 2 3"):
            self.assertEqual(read_origin(typed), (1.5, 2, 3))
        self.assertEqual(read_origin(" "), (0, 0, 0))
        for typed in ("1 2", "1 2 nan", "x y z"):
            with self.assertRaisesRegex(ValueError, "is not three numbers"):
                read_origin(typed)


class Cache(Case):
    def test_the_least_recently_used_go_first_and_other_files_stay(self):
        folder = self.folder()
        cache = AssetCache(folder, max_bytes=20)
        keys = []
        for age, data in enumerate((b"a" * 10, b"b" * 10, b"c" * 10)):
            keys.append(hashlib.sha256(data).hexdigest())
            cache.write(keys[-1], data)
            os.utime(folder / keys[-1], (age, age))
        (folder / "notes.txt").write_text("mine")
        cache.read(keys[0])
        self.assertEqual(cache.trim(), [keys[0], keys[2]])
        self.assertEqual({file.name for file in folder.iterdir()}, {keys[0], keys[2], "notes.txt"})


unittest.main()
