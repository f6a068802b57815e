"""Real servers on loopback, each with a folder of its own."""

import asyncio
import functools
import http.server
import ipaddress
import json
import os
import socket
import ssl
import threading
import time
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

USER, PASSWORD = "buoy", "s3cr:t/p@ss word"


def put(folder, name, content, age=60):
    """As a file that has lain there for some seconds."""
    (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    os.utime(path, (time.time() - age,) * 2)
    return path


def certificates(folder, address="127.0.0.1"):
    """Writes a private authority's certificate as `ca.pem`, and gives the file of a server's certificate and key."""
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import ec

    authority, server = ec.generate_private_key(ec.SECP256R1()), ec.generate_private_key(ec.SECP256R1())
    now, day, pem = datetime.now(UTC), timedelta(1), serialization.Encoding.PEM

    def issued(name, key, *extensions):
        issuer, subject = x509.Name.from_rfc4514_string("CN=authority"), x509.Name.from_rfc4514_string(f"CN={name}")
        draft = x509.CertificateBuilder(issuer, subject, key.public_key(), x509.random_serial_number())
        draft = draft.not_valid_before(now - day).not_valid_after(now + day)
        # From Python 3.13 on, a certificate is refused unless it has these, as RFC 5280 demands.
        own_key = x509.SubjectKeyIdentifier.from_public_key(key.public_key())
        signing_key = x509.AuthorityKeyIdentifier.from_issuer_public_key(authority.public_key())
        for extension in (own_key, signing_key, *extensions):
            draft = draft.add_extension(extension, critical=isinstance(extension, x509.BasicConstraints))
        return draft.sign(authority, hashes.SHA256()).public_bytes(pem)

    signs_certificates = x509.KeyUsage(
        key_cert_sign=True,
        digital_signature=False,
        content_commitment=False,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    put(folder, "ca.pem", issued("authority", authority, x509.BasicConstraints(True, None), signs_certificates))
    names = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address(address))])
    key = server.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    return put(folder, "server.pem", issued("server", server, names) + key)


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

    def reply(self, body, status=200, length=None, headers=()):
        """A header whose value is None is left out."""
        self.send_response(status)
        for name, value in {"Content-Length": str(length or len(body)), **dict(headers)}.items():
            if value is not None:
                self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_request(self, code="-", size="-"):
        self.server.statuses.append(int(code))

    def log_message(self, *_):
        pass


@contextmanager
def web_server(folder, certificate=None):
    """It notes what is asked and posted. `answers` overrules it for a path, and it fails posts to `refusing`."""
    folder.mkdir(exist_ok=True)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(_Handler, directory=folder)) as server:
        server.folder, server.host = folder, f"127.0.0.1:{server.server_port}"
        server.url, server.put = f"http://{server.host}", functools.partial(put, folder)
        if certificate:
            (context := ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)).load_cert_chain(certificate)
            server.socket, server.url = context.wrap_socket(server.socket, server_side=True), f"https://{server.host}"
        server.asked, server.statuses, server.posts, server.answers, server.refusing = [], [], [], {}, set()
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


@contextmanager
def ftp_server(folder, failure=None, *, line=None, without=(), unlisted=None, certificate=None, implicit=False):
    """With a `failure`, it "dies" or "hangs" once a part of a file is sent.

    With `line`, which makes a path's line in a listing, it has no MLSD, and lists a missing folder as empty, as vsftpd
    does. It lacks the commands in `without`, and will not list the folder `unlisted`. With a `certificate`, it demands
    TLS, and that each data connection resumes the session of the control connection.
    """
    from OpenSSL._util import lib as openssl
    from pyftpdlib.authorizers import DummyAuthorizer
    from pyftpdlib.handlers import FTPHandler, TLS_FTPHandler
    from pyftpdlib.ioloop import IOLoop
    from pyftpdlib.servers import FTPServer

    (users := DummyAuthorizer()).add_user(USER, PASSWORD, str(folder))
    if unlisted:
        users.override_perm(USER, str(folder / unlisted), "er", recursive=True)
    base, lacking = TLS_FTPHandler if certificate else FTPHandler, {*without, *(["MLSD", "MLST"] if line else [])}

    class Data(base.dtp_handler):
        def initiate_send(self):
            if not failure or self.tot_bytes_sent < 100_000:
                super().initiate_send()
            elif failure == "dies":
                stop.set()
            else:
                stop.wait()

        def handle_ssl_established(self):
            if not openssl.SSL_session_reused(self.socket._ssl):
                self.cmd_channel.respond("522 SSL connection failed: session reuse required")
                self.close()

    class Handler(base):
        authorizer, auth_failed_timeout, dtp_handler, use_sendfile = users, 0, Data, False
        proto_cmds = {name: rules for name, rules in base.proto_cmds.items() if name not in lacking}  # noqa: RUF012
        certfile, tls_control_required, tls_data_required = str(certificate), True, True

        def handle(self):
            if implicit:
                self.secure_connection(self.ssl_context)
            else:
                super().handle()

        def handle_ssl_established(self):
            if implicit:
                super().handle()

        def ftp_LIST(self, path):
            if not line:
                return super().ftp_LIST(path)
            lines = (os.fsencode(line(each)) + b"\r\n" for each in sorted(Path(path).glob("*")))
            return self.push_dtp_data(b"".join(lines), cmd="LIST")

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
def sftp_server(folder, port=0, client_key=None, host_keys=None, logins=None):
    """It has a new host key unless it is given some, and adds each user who tries to log in to `logins`."""
    import asyncssh

    class Login(asyncssh.SSHServer):
        def begin_auth(self, username):
            if logins is not None:
                logins.append(username)
            return True

        def password_auth_supported(self):
            return not client_key

        def validate_password(self, username, password):
            return (username, password) == (USER, PASSWORD)

    async def listen():
        return await asyncssh.listen(
            *("127.0.0.1", port),
            server_factory=Login,
            server_host_keys=host_keys or [asyncssh.generate_private_key("ssh-ed25519")],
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
