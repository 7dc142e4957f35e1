"""Commands and options whose help and shell completion both follow from their usage."""

import copy
from collections.abc import Callable, Iterable
from typing import Any

import click
from click.shell_completion import CompletionItem


class Option(click.Option):
    """`--fit` is a flag, `-o --output PATH` takes a value, and `--font-path DIR...` several.

    The shell offers the `names`, and what the usage shows: `none|hatch`, a FILE, PATH or DIR.
    It is the library that checks a value.
    """

    heading = "Options"

    def __init__(
        self,
        usage: str,
        text: str,
        names: Iterable[str] | Callable[[], Iterable[str]] = (),
        **settings: Any,
    ) -> None:
        flags = usage.split()
        if flags[-1].startswith("-"):
            settings["is_flag"] = True
        else:
            value = flags.pop()
            settings |= {"metavar": value.removesuffix("..."), "multiple": value.endswith("...")}
        super().__init__(flags, help=text, **settings)
        self._names = names

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        forms = (self.metavar or "").split("|")
        names = self._names() if callable(self._names) else self._names
        offers = [*filter(str.islower, forms), *names]
        if matches := [offer for offer in offers if offer.startswith(incomplete.lower())]:
            return list(map(CompletionItem, matches))
        kind = "dir" if "DIR" in forms else "file" if {"FILE", "PATH"} & set(forms) else ""
        return [CompletionItem(incomplete, kind)] if kind else []


def section(heading: str, *options: Option) -> list[Option]:
    """The options, under a heading of their own in the help."""
    headed = list(map(copy.copy, options))
    for option in headed:
        option.heading = heading
    return headed


class Command(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                heading = getattr(parameter, "heading", Option.heading)
                sections.setdefault(heading, []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)


class Group(click.Group):
    command_class = Command

    def list_commands(self, ctx: click.Context) -> list[str]:
        """In the order in which a user needs them, which is that of the source."""
        return list(self.commands)
