"""Real servers on loopback, each with a folder of its own."""

import asyncio
import functools
import http.server
import json
import os
import socket
import threading
import time
from contextlib import contextmanager, suppress
from urllib.parse import parse_qs, urlsplit

USER, PASSWORD = "buoy", "s3cr:t/p@ss word"


def put(folder, name, content, age=60):
    """As a file that has lain there for some seconds."""
    (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    os.utime(path, (time.time() - age,) * 2)
    return path


class _Handler(http.server.SimpleHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if answer := self.server.answers.get(self.path):
            return answer(self)
        if self.path.startswith("/view_text_file.php"):
            query = parse_qs(urlsplit(self.path).query)
            self.path = f"/{query['dir'][0]}{query['filename'][0]}"
        return super().do_GET()

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        if self.path not in self.server.refusing:
            self.server.posts.append({"to": self.path, "login": self.headers["Authorization"], **json.loads(body)})
        self.reply(b"", 500 if self.path in self.server.refusing else 200)

    def reply(self, body, status=200, length=None):
        self.send_response(status)
        self.send_header("Content-Length", str(length or len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_request(self, code="-", size="-"):
        self.server.statuses.append(int(code))

    def log_message(self, *_):
        pass


@contextmanager
def web_server(folder):
    """It notes what is asked and posted. `answers` overrules it for a path, and it fails posts to `refusing`."""
    folder.mkdir(exist_ok=True)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(_Handler, directory=folder)) as server:
        server.folder, server.host = folder, f"127.0.0.1:{server.server_port}"
        server.url, server.put = f"http://{server.host}", functools.partial(put, folder)
        server.asked, server.statuses, server.posts, server.answers, server.refusing = [], [], [], {}, set()
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


@contextmanager
def ftp_server(folder, failure=None):
    """With a `failure`, it "dies" or "hangs" once a part of a file is sent."""
    from pyftpdlib.authorizers import DummyAuthorizer
    from pyftpdlib.handlers import DTPHandler, FTPHandler
    from pyftpdlib.ioloop import IOLoop
    from pyftpdlib.servers import FTPServer

    (users := DummyAuthorizer()).add_user(USER, PASSWORD, str(folder))

    class Data(DTPHandler):
        def initiate_send(self):
            if not failure or self.tot_bytes_sent < 100_000:
                super().initiate_send()
            elif failure == "dies":
                stop.set()
            else:
                stop.wait()

    class Handler(FTPHandler):
        authorizer, auth_failed_timeout, dtp_handler, use_sendfile = users, 0, Data, False

    server, stop = FTPServer(("127.0.0.1", 0), Handler, ioloop=IOLoop()), threading.Event()

    def serve():
        while not stop.is_set():
            server.serve_forever(0.02, blocking=False, handle_exit=False)
        server.close_all()

    (thread := threading.Thread(target=serve, daemon=True)).start()
    try:
        yield server.address[1]
    finally:
        stop.set()
        thread.join()


@contextmanager
def sftp_server(folder, port=0, client_key=None):
    """With a new host key each time."""
    import asyncssh

    class Login(asyncssh.SSHServer):
        def password_auth_supported(self):
            return True

        def validate_password(self, username, password):
            return (username, password) == (USER, PASSWORD)

    async def listen():
        return await asyncssh.listen(
            *("127.0.0.1", port),
            server_factory=Login,
            server_host_keys=[asyncssh.generate_private_key("ssh-ed25519")],
            authorized_client_keys=client_key and asyncssh.import_authorized_keys(client_key),
            sftp_factory=lambda channel: asyncssh.SFTPServer(channel, chroot=bytes(folder)),
        )

    loop = asyncio.new_event_loop()
    server = loop.run_until_complete(listen())
    (thread := threading.Thread(target=loop.run_forever, daemon=True)).start()
    try:
        yield server.get_port()
    finally:
        loop.call_soon_threadsafe(server.close)
        loop.call_soon_threadsafe(loop.stop)
        thread.join()


@contextmanager
def s3_server():
    from moto.server import ThreadedMotoServer

    (server := ThreadedMotoServer("127.0.0.1", 0, verbose=False)).start()
    try:
        yield server.get_host_and_port()[1]
    finally:
        server.stop()


@contextmanager
def relay(port, after, then):
    """Passes a server's first bytes on, and `then` "dies" or "hangs"."""
    listener, ends = socket.create_server(("127.0.0.1", 0)), []

    def carry(source, target, most):
        with suppress(OSError):
            while most > 0 and (data := source.recv(min(most, 65536))):
                target.sendall(data)
                most -= len(data)
            if most or then == "dies":
                target.shutdown(socket.SHUT_RDWR)

    def accept():
        with suppress(OSError):
            while True:
                ends.extend(pair := [listener.accept()[0], socket.create_connection(("127.0.0.1", port))])
                threading.Thread(target=carry, args=[*pair, 2**40], daemon=True).start()
                threading.Thread(target=carry, args=[*pair[::-1], after], daemon=True).start()

    threading.Thread(target=accept, daemon=True).start()
    try:
        yield listener.getsockname()[1]
    finally:
        for each in (listener, *ends):
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()
