"""`lora user`: accounts, from the server's own command line."""

import argparse
import getpass
import sys
from typing import Any

from lora_web.cli import DONE
from lora_web.cli.operating import add_data_option, with_database


def add_parser(subparsers: Any) -> argparse.ArgumentParser:
    summary = "Add a user, reset a password, or give a laptop's cases to a user."
    parser: argparse.ArgumentParser = subparsers.add_parser("user", help=summary, description=summary)
    actions = parser.add_subparsers(title="actions", metavar="ACTION", dest="action", required=True)
    asked = " The password is asked for, or is the first line of standard input."
    for name, words, more in (
        ("add", "Add a user.", asked),
        ("password", "Set a new password, sign the user out and revoke their API tokens.", asked),
        ("adopt", "Give the user all cases that were made without sign-in, as on a laptop.", ""),
        ("list", "List the users.", ""),
    ):
        action = actions.add_parser(name, help=words, description=words + more)
        if name != "list":
            action.add_argument("name", metavar="NAME")
        if name == "add":
            action.add_argument("--admin", action="store_true", help="an administrator, who manages users")
        add_data_option(action)
    return parser


@with_database
def run(arguments: argparse.Namespace) -> int:
    from lora_web.server import users

    users.require_database()
    if arguments.action == "add":
        print(users.add(arguments.name, _password, arguments.admin))
    elif arguments.action == "password":
        print(users.reset(arguments.name, _password))
    else:
        print(users.adopt(arguments.name) if arguments.action == "adopt" else users.everybody())
    return DONE


def _password() -> tuple[str, str]:
    """With its repetition. It is never an argument, which other users of the machine could read."""
    if sys.stdin.isatty():
        return getpass.getpass("Password: "), getpass.getpass("Password again: ")
    line = sys.stdin.readline().rstrip("\r\n")
    return line, line
