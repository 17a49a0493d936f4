import sys
from argparse import ArgumentParser
from getpass import getpass
from typing import Any

from django.core.management import BaseCommand, call_command

from quantification.errors import InputError
from registry.accounts.services import create_user
from registry.core.deployment import refuse_mixed_data


class Command(BaseCommand):
    help = "Create a registry staff account. The password is asked for, or read from standard input."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--name", required=True)

    def handle(self, *, email: str, name: str, **_: Any) -> None:
        call_command("migrate", verbosity=0)
        refuse_mixed_data()
        user = create_user(email, name, _password(), is_staff=True)
        self.stdout.write(f"Created the staff account {user.email}.")


def _password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass("Password: ")
    if password != getpass("Again: "):
        raise InputError("The two passwords differ.")
    return password
