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
from ccgd.gateway.cli.output import tell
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
from ccgd.words import Phrase, say

users_app = typer.Typer()
app = typer.Typer()
app.add_typer(users_app, name="user")

Name = Annotated[str, typer.Argument(metavar="NAME")]


class _Place(NamedTuple):
    path: Path
    data: Path
    console: ConsoleSettings
    is_paired: bool


@users_app.command()
def add(
    site_file: SiteFile, name: Name, role: Annotated[Role, typer.Option()] = Role.VIEWER
) -> None:
    place, name = _place(site_file), name.strip()
    if not is_name(name):
        raise InputError(Phrase("cli.user.bad_name", most=LONGEST_NAME))
    _require_free(read_users(place.path), name)
    user = User(name, role, hash_password(_password()))
    with editing(place.path, place.data) as users:
        _require_free(users, name)
        users[key_of(name)] = user
    _journal(place, "user_added", user)
    tell("cli.user.added", name=name, path=place.path, role=role)
    _tell_of_pair(place)
    if len(users) == 1:
        tell("cli.user.first")


@users_app.command()
def password(site_file: SiteFile, name: Name) -> None:
    place = _place(site_file)
    _existing(read_users(place.path), name)
    hashed = hash_password(_password())
    with editing(place.path, place.data) as users:
        user = users[key_of(name)] = _existing(users, name)._replace(hash=hashed)
    _journal(place, "user_changed", user)
    tell("cli.user.password", name=user.name)
    _tell_of_pair(place)


@users_app.command("role")
def change_role(site_file: SiteFile, name: Name, role: Role) -> None:
    place = _place(site_file)
    with editing(place.path, place.data) as users:
        user = users[key_of(name)] = _existing(users, name)._replace(role=role)
    _journal(place, "user_changed", user)
    tell("cli.user.role", name=user.name, role=role)
    _tell_of_pair(place)


@users_app.command()
def remove(site_file: SiteFile, name: Name) -> None:
    place = _place(site_file)
    with editing(place.path, place.data) as users:
        user = _existing(users, name)
        del users[key_of(name)]
    _journal(place, "user_removed", user)
    tell("cli.user.removed", name=user.name)
    _tell_of_pair(place)
    if not users:
        _tell_without_users(place)


@users_app.command("list")
def list_users(site_file: SiteFile) -> None:
    place = _place(site_file)
    users = read_users(place.path)
    for _, user in sorted(users.items()):
        print(printable(f"{user.role:8}  {user.name}"))
    if not users:
        _tell_without_users(place)


def _place(site_file: Path) -> _Place:
    site = load_site(site_file)
    if site.console is None:
        raise InputError(Phrase("cli.user.no_console", path=site_file))
    return _Place(site.console.users_path(site.data), site.data, site.console, bool(site.cluster))


def _tell_without_users(place: _Place) -> None:
    tell("cli.user.none_closed" if place.console.users else "cli.user.none_open")


def _tell_of_pair(place: _Place) -> None:
    if place.is_paired:
        tell("pair.users_not_copied")


def _require_free(users: Users, name: str) -> None:
    if user := users.get(key_of(name)):
        raise InputError(Phrase("cli.user.exists", name=user.name))


def _existing(users: Users, name: str) -> User:
    if key_of(name) not in users:
        raise InputError(Phrase("cli.user.unknown", name=name))
    return users[key_of(name)]


def _password() -> str:
    """Never an argument, which other users and the shell's history would see."""
    if sys.stdin.isatty():
        typed = getpass.getpass(say("cli.user.ask"))
        if getpass.getpass(say("cli.user.ask_again")) != typed:
            raise InputError(Phrase("cli.user.differ"))
        return typed
    try:
        line = sys.stdin.buffer.readline().decode("utf-8-sig").rstrip("\r\n")
    except UnicodeDecodeError:
        line = "\0"
    if "\0" in line:
        raise InputError(Phrase("cli.user.not_text"))
    return line


def _journal(place: _Place, topic: str, user: User) -> None:
    """Where the gateway runs: nothing else may write its journal."""
    by = f"uid {os.getuid()}"
    with suppress(KeyError, OSError):
        by = os.environ.get("SUDO_USER") or getpass.getuser()
    fields = {"user": user.name, "role": user.role}
    with suppress(control.NotRunning):
        asyncio.run(control.ask(place.data, "note", topic=topic, by=by, fields=fields))
