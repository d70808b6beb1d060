#!/usr/bin/env python3
"""Writes man pages and shell completions from what the tools print for -h, so that none can disagree with them.

Usage: manuals.py PREFIX, where PREFIX/bin holds the tools. The results go below PREFIX/share.
"""

import gzip
import re
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

HEADING = re.compile(r"([A-Z][\w ]*):$")
OPTION = re.compile(r"(?=-)(?:-(\w)(?:, )?)?(?:--([\w-]+))?( <.*>)?$")
CHOICES = re.compile(r"\[possible values: (.*?)\]")
LISTS = ("Commands", "Arguments", "Options")


@dataclass
class Option:
    short: str | None
    long: str | None
    takes_value: bool
    choices: list[str]
    help: str

    def flags(self) -> list[str]:
        return [dashes + name for dashes, name in (("--", self.long), ("-", self.short)) if name]


@dataclass
class Command:
    """A tool, or one of its subcommands."""

    words: list[str]
    summary: str
    sections: dict[str, list[str]]
    subcommands: list["Command"] = field(default_factory=list)

    def entries(self, section: str) -> list[tuple[str, str]]:
        split = (re.split(r" {2,}", line.strip(), maxsplit=1) + [""] for line in self.sections.get(section, []))
        return [(term, text) for term, text, *_ in split if term]

    def options(self) -> list[Option]:
        options = []
        for term, text in self.entries("Options"):
            if not (match := OPTION.match(term)):
                sys.exit(f"{' '.join(self.words)} -h: cannot read the option {term!r}")
            choices = CHOICES.search(text)
            options.append(Option(match[1], match[2], bool(match[3]), choices[1].split(", ") if choices else [], text))
        return options


def ask(folder: Path, words: list[str], option: str) -> str:
    return subprocess.run([folder / words[0], *words[1:], option], capture_output=True, text=True, check=True).stdout


def describe(folder: Path, words: list[str]) -> Command:
    """Text that stands under no heading makes up the description."""
    summary, *paragraphs = ask(folder, words, "-h").strip().split("\n\n")
    command = Command(words, summary.rstrip("."), {"Synopsis": [], "Description": []})
    for paragraph in paragraphs:
        first, *rest = lines = paragraph.split("\n")
        if first.startswith("Usage:"):
            command.sections["Synopsis"] = [line.removeprefix("Usage:") for line in lines]
        elif heading := HEADING.match(first):
            command.sections[heading[1]] = rest
        else:
            command.sections["Description"] += [*lines, ""]
    names = [name for name, _ in command.entries("Commands") if name.isalpha() and name != "help"]
    command.subcommands = [describe(folder, [*words, name]) for name in names]
    return command


def roff(text: str) -> str:
    return "\\&" + text.replace("\\", "\\e").replace("-", "\\-").replace("'", "\\(aq")


def roff_line(line: str) -> str:
    """An indented line keeps its layout, and prose is filled."""
    if line.startswith(" "):
        return f".nf\n{roff(line.strip())}\n.fi"
    return roff(line) if line else ".PP"


def man_page(command: Command, version: str, others: list[str]) -> str:
    name = "-".join(command.words)
    page = [f'.TH {name.upper()} 1 "" "{version}"', ".SH NAME", f"{name} \\- {roff(command.summary)}"]
    for title, lines in command.sections.items():
        if lines:
            page.append(f".SH {title.upper()}")
        if title in LISTS:
            page += [f".TP\n\\fB{roff(term)}\\fR\n{roff(text)}" for term, text in command.entries(title)]
        else:
            page += [roff_line(line) for line in "\n".join(lines).rstrip().splitlines()]
    related = others + ["-".join(sub.words) for sub in command.subcommands]
    page += [".SH SEE ALSO", ".ad l\n.nh", ", ".join(f"\\fB{roff(it)}\\fR(1)" for it in related if it != name)]
    return "\n".join([*page, ".PP", "The full manual is in \\fIshare/doc/bascom\\fR, where the tools are installed.\n"])


def bash(tool: Command) -> str:
    name, values, flags = tool.words[0], [], []
    for command in [*tool.subcommands, tool]:
        first = "*" if command is tool else command.words[1]
        for option in command.options():
            if option.takes_value:
                pattern = " | ".join(f"{first}:{flag}:*" for flag in option.flags())
                values.append(f"    {pattern}) words='{' '.join(option.choices)}' ;;")
        every = " ".join(flag for option in command.options() for flag in option.flags())
        flags.append(f"    {first}:*:-*) words='{every}' ;;")
    subcommands = " ".join(command.words[1] for command in tool.subcommands)
    return "\n".join(
        [
            f"_{name}() {{",
            "    local words=",
            '    case "${COMP_WORDS[1]}:$3:$2" in',
            *values,
            *flags,
            f"    *:{name}:*) words='{subcommands}' ;;",
            "    esac",
            '    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")',
            "}",
            f"complete -o default -F _{name} {name}\n",
        ]
    )


def zsh(tool: Command) -> str:
    def arguments(command: Command) -> str:
        specs = []
        for option in command.options():
            text = option.help.split(" [")[0].replace("'", "'\\''").replace(":", "\\:")
            action = f"({' '.join(option.choices)})" if option.choices else "_files"
            specs += [f"'{flag}[{text}]{f':value:{action}' * option.takes_value}'" for flag in option.flags()]
        return f"_arguments {' '.join(specs)} '*:file:_files'"

    cases = [f"{sub.words[1]}) shift words; ((CURRENT--)); {arguments(sub)} ;;" for sub in tool.subcommands]
    subcommands = " ".join(sub.words[1] for sub in tool.subcommands)
    own = f"*) ((CURRENT == 2)) && compadd {subcommands}; {arguments(tool)} ;;" if cases else f"*) {arguments(tool)} ;;"
    return "\n".join([f"#compdef {tool.words[0]}", "case ${words[CURRENT > 2 ? 2 : 1]} in", *cases, own, "esac\n"])


def fish(tool: Command) -> str:
    def quoted(text: str) -> str:
        return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"

    start = f"complete -c {tool.words[0]}"
    lines = [f"{start} -n __fish_use_subcommand -a {sub.words[1]} -d {quoted(sub.summary)}" for sub in tool.subcommands]
    for command in [tool, *tool.subcommands]:
        when = "__fish_use_subcommand" if command is tool else f"'__fish_seen_subcommand_from {command.words[1]}'"
        for option in command.options():
            value = f" -x -a '{' '.join(option.choices)}'" if option.choices else " -r" * option.takes_value
            names = "".join(f" -{kind} {name}" for kind, name in (("l", option.long), ("s", option.short)) if name)
            lines.append(f"{start} -n {when}{names}{value} -d {quoted(option.help)}")
    return "\n".join([*lines, ""])


def main(prefix: Path) -> None:
    def write(name: str, content: bytes) -> None:
        path = prefix / "share" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)

    folder = prefix / "bin"
    names = sorted(path.name for path in folder.iterdir())
    version = ask(folder, ["bascom"], "--version").strip()
    for name in names:
        tool = describe(folder, [name])
        for command in [tool, *tool.subcommands]:
            page = man_page(command, version, names).encode()
            write(f"man/man1/{'-'.join(command.words)}.1.gz", gzip.compress(page, mtime=0))
        write(f"bash-completion/completions/{name}", bash(tool).encode())
        write(f"zsh/vendor-completions/_{name}", zsh(tool).encode())
        write(f"fish/vendor_completions.d/{name}.fish", fish(tool).encode())


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
