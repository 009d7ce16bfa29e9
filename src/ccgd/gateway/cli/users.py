"""`ccgd user`: who may log in to the console."""

import asyncio
import getpass
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated, NamedTuple

import typer

from ccgd.errors import InputError
from ccgd.gateway import control
from ccgd.gateway.cli.arguments import SiteFile
from ccgd.gateway.console.users import (
    LONGEST_NAME,
    Role,
    User,
    Users,
    editing,
    hash_password,
    is_name,
    key_of,
    read_users,
)
from ccgd.gateway.site.console import ConsoleSettings
from ccgd.gateway.site.loading import load_site
from ccgd.tables.terminal import printable

users_app = typer.Typer(no_args_is_help=True)
app = typer.Typer()
app.add_typer(users_app, name="user", help="Say who may log in to the console.")

Name = Annotated[str, typer.Argument(metavar="NAME", help="As the journal will show it.")]


class _Place(NamedTuple):
    path: Path
    data: Path
    console: ConsoleSettings


@users_app.command()
def add(
    site_file: SiteFile,
    name: Name,
    role: Annotated[Role, typer.Option(help="Only an operator can act.")] = Role.VIEWER,
) -> None:
    """Add a user. The password is asked for, or read from standard input."""
    place, name = _place(site_file), name.strip()
    if not is_name(name):
        raise InputError(f"a name needs 1 to {LONGEST_NAME} printable characters")
    _require_free(read_users(place.path), name)
    user = User(name, role, hash_password(_password()))
    with editing(place.path, place.data) as users:
        _require_free(users, name)
        users[key_of(name)] = user
    _journal(place, "user_added", user)
    print(f"Added {name} to {place.path}, as {role}.")
    if len(users) == 1:
        print("From now on the console asks everyone to log in.")


@users_app.command()
def password(site_file: SiteFile, name: Name) -> None:
    """Change a user's password, and end their sessions."""
    place = _place(site_file)
    _existing(read_users(place.path), name)
    hashed = hash_password(_password())
    with editing(place.path, place.data) as users:
        user = users[key_of(name)] = _existing(users, name)._replace(hash=hashed)
    _journal(place, "user_changed", user)
    print(printable(f"Changed the password of {user.name}."))


@users_app.command("role")
def change_role(site_file: SiteFile, name: Name, role: Role) -> None:
    """Change a user's role, and end their sessions."""
    place = _place(site_file)
    with editing(place.path, place.data) as users:
        user = users[key_of(name)] = _existing(users, name)._replace(role=role)
    _journal(place, "user_changed", user)
    print(printable(f"The role of {user.name} is {role}."))


@users_app.command()
def remove(site_file: SiteFile, name: Name) -> None:
    """Remove a user, and end their sessions."""
    place = _place(site_file)
    with editing(place.path, place.data) as users:
        user = _existing(users, name)
        del users[key_of(name)]
    _journal(place, "user_removed", user)
    print(printable(f"Removed {user.name}."))
    if not users:
        print(_without_users(place))


@users_app.command("list")
def list_users(site_file: SiteFile) -> None:
    """List the users and their roles."""
    place = _place(site_file)
    users = read_users(place.path)
    for _, user in sorted(users.items()):
        print(printable(f"{user.role:8}  {user.name}"))
    if not users:
        print(_without_users(place))


def _place(site_file: Path) -> _Place:
    site = load_site(site_file)
    if site.console is None:
        raise InputError(f"{site_file}: has no console; add `console: {{port: 8080}}` first")
    return _Place(site.console.users_path(site.data), site.data, site.console)


def _without_users(place: _Place) -> str:
    state = "closed" if place.console.users else "open to anyone on this machine, and read-only"
    return f"There are no users, so the console is {state}."


def _require_free(users: Users, name: str) -> None:
    if user := users.get(key_of(name)):
        raise InputError(f"{user.name!r} exists already; see `ccgd user password` and `role`")


def _existing(users: Users, name: str) -> User:
    if key_of(name) not in users:
        raise InputError(f"there is no user {name!r}; `ccgd user list` shows who there is")
    return users[key_of(name)]


def _password() -> str:
    """Never an argument, which other users and the shell's history would see."""
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
    try:
        line = sys.stdin.buffer.readline().decode("utf-8-sig").rstrip("\r\n")
    except UnicodeDecodeError:
        line = "\0"
    if "\0" in line:
        raise InputError("standard input: the password must be UTF-8 text")
    return line


def _journal(place: _Place, topic: str, user: User) -> None:
    """Where the gateway runs: nothing else may write its journal."""
    by = f"uid {os.getuid()}"
    with suppress(KeyError, OSError):
        by = os.environ.get("SUDO_USER") or getpass.getuser()
    fields = {"user": user.name, "role": user.role}
    with suppress(control.NotRunning):
        asyncio.run(control.ask(place.data, "note", topic=topic, by=by, fields=fields))
