"""A throwaway PostgreSQL server on the loopback address."""

import itertools
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg

_SETTINGS = """
listen_addresses = '127.0.0.1'
port = {port}
unix_socket_directories = ''
fsync = off
autovacuum = off
shared_buffers = 32MB
"""
# Its input closes when the tests end, even when they are killed; only then does it act.
_JANITOR = """
import shutil, subprocess, sys
sys.stdin.read()
subprocess.run({stop!r}, capture_output=True, **{account!r})
shutil.rmtree({folder!r}, ignore_errors=True)
"""


class Server:
    def __init__(self, port, password):
        self.port, self.password = port, password
        self._names = set()

    def url(self, name, user="postgres", password=None):
        return f"postgresql://{user}:{password or self.password}@127.0.0.1:{self.port}/{name}"

    def execute(self, sql, name="postgres"):
        return execute(self.url(name), sql)

    def create(self, options=""):
        """Returns the new database's name. Names are used again, and with them the SQL that was compiled."""
        name = next(name for number in itertools.count(1) if (name := f"test_{number}") not in self._names)
        self._names.add(name)
        self.execute(f"CREATE DATABASE {name} {options}")
        return name

    @contextmanager
    def database(self, options=""):
        """Yields the URL of a database that is dropped afterwards."""
        name = self.create(options)
        try:
            yield self.url(name)
        finally:
            self.execute(f"DROP DATABASE {name} WITH (FORCE)")
            self._names.remove(name)


def execute(url, sql):
    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(sql)
        return cursor.fetchall() if cursor.description else None


def _account():
    """PostgreSQL refuses to run as root."""
    if os.name != "posix" or os.geteuid() != 0:
        return {}
    import pwd

    nobody = pwd.getpwnam("nobody")
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


def _free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _run(command, folder, account):
    """Output goes to a file: the server would hold a pipe open."""
    log = folder / "commands.log"
    with log.open("ab") as output:
        done = subprocess.run(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output, **account
        )
    if done.returncode:
        logs = [path.read_text(encoding="utf-8", errors="replace") for path in folder.glob("*.log")]
        raise RuntimeError("\n".join(logs))


def find_programs():
    """The folder of the server's programs, or None. Debian and the Windows installer keep them off the PATH."""
    roots = Path("/usr/lib/postgresql"), Path(os.environ.get("PROGRAMFILES", "/"), "PostgreSQL")
    installed = sorted((str(folder) for root in roots for folder in root.glob("*/bin")), reverse=True)
    initdb = shutil.which("initdb", path=os.pathsep.join([*os.get_exec_path(), *installed]))
    return Path(initdb).resolve().parent if initdb else None


@contextmanager
def running_server(programs):
    folder, account = Path(tempfile.mkdtemp(prefix="inventory-postgres-")), _account()
    data, password_file = folder / "data", folder / "password"
    control = [str(programs / "pg_ctl"), "-D", str(data), "-w"]
    script = _JANITOR.format(stop=[*control, "-m", "immediate", "stop"], account=account, folder=str(folder))
    with subprocess.Popen(
        [sys.executable, "-I", "-S", "-c", script], stdin=subprocess.PIPE, start_new_session=True
    ):
        server = Server(_free_port(), secrets.token_hex(12))
        password_file.write_text(server.password, encoding="utf-8")
        if account:
            for path in (folder, password_file):
                shutil.chown(path, account["user"], account["group"])
        # md5, because SCRAM is slow on purpose and the tests connect thousands of times.
        options = ["-U", "postgres", "-A", "md5", "-E", "UTF8", "--no-locale", "--no-sync"]
        _run([programs / "initdb", "-D", data, f"--pwfile={password_file}", *options], folder, account)
        with (data / "postgresql.conf").open("a", encoding="utf-8") as settings:
            settings.write(_SETTINGS.format(port=server.port))
        _run([*control, "-l", folder / "server.log", "start"], folder, account)
        yield server
