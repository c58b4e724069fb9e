"""Writes the man page from the program's own --help. Usage: manual_page.py PROGRAM OUTPUT"""
import re
import subprocess
import sys
from pathlib import Path

ENDING = r""".SH ENVIRONMENT
.TP
.B RELATA_PATH
Folders, with colons between, whose \fImetamodels/\fP, \fIrules/\fP and \fIcodegen/\fP come
before the shipped ones.
.TP
.B NO_COLOR
If not empty, messages have no colour.
.SH FILES
Under the prefix that holds \fIbin/relata\fP:
.TP
.I share/relata
The shipped metamodels, rules and templates, and an extension for VS Code.
.TP
.I share/doc/relata
The manual and the examples.
"""


def escape(text: str) -> str:
    """The text as roff prints it unchanged, also at the start of a line."""
    names = {"\\": "\\e", "-": "\\-", "'": "\\(aq", '"': "\\(dq", "`": "\\(ga", "~": "\\(ti",
             "^": "\\(ha"}
    return "\\&" + "".join(
        names.get(letter, letter if letter.isascii() else f"\\[u{ord(letter):04X}]")
        for letter in text)


def unindent(block: str) -> list[str]:
    return [line[2:] for line in block.strip("\n").split("\n")]


def verbatim(lines: list[str]) -> list[str]:
    return [".PP", ".RS 4", ".nf", *map(escape, lines), ".fi", ".RE"]


def prose(block: str) -> list[str]:
    """Paragraphs are filled anew, but for those that the help indents."""
    page = []
    for paragraph in block.strip("\n").split("\n\n"):
        lines = unindent(paragraph)
        if any(line.startswith(" ") for line in lines):
            page += verbatim([line.removeprefix("  ") for line in lines])
        else:
            page += [".PP", *map(escape, lines)]
    return page


def options(block: str) -> list[str]:
    page = []
    entry = r"(?m)^ {2,6}((?:-\w, )?--\S+(?: \S+)?)\s\s+(.*(?:\n {7}.*)*)"
    for names, meaning in re.findall(entry, block):
        page += [".TP", f"\\fB{escape(names)}\\fP", escape(" ".join(meaning.split()))]
    return page


def command_section(name: str, text: str) -> list[str]:
    usage, _, text = text.removeprefix("Usage: ").partition("\n")
    description, _, text = text.partition("\nOptions:\n")
    option_list, _, examples = text.partition("\nExamples:\n")
    return [f".SS {name}", f"\\fB{escape(usage)}\\fP", *prose(description), *options(option_list),
            *([".PP", "Examples:", *verbatim(unindent(examples))] if examples else [])]


def main(program: str, output: str) -> None:
    def ask(*words: str) -> str:
        return subprocess.check_output([program, *words], encoding="utf-8")

    overview = ask("--help")

    def between(start: str, end: str = "\n\n") -> str:
        return overview.split(start, 1)[1].split(end, 1)[0]

    commands = [line.split(None, 1) for line in between("\nCommands:\n").split("\n")]
    page = [f'.TH RELATA 1 "" "{ask("--version").strip()}"', ".nh", ".ad l",
            ".SH NAME", "relata \\- transform and check models with QVT Relations",
            ".SH SYNOPSIS", escape(between("Usage: ")),
            ".SH DESCRIPTION", *map(escape, overview.split("\n\n")[0].split("\n"))]
    for name, summary in commands:
        page += [".TP 11", f".B {name}", escape(summary)]
    page.append(".SH COMMANDS")
    for name, _ in commands:
        page += command_section(name, ask(name, "--help"))
    page += [".SH EXAMPLES", *verbatim(unindent(between("\nExamples:\n")))[1:],
             '.SH "EXIT STATUS"', *map(escape, between("Exit status: ").splitlines())]
    Path(output).write_text("\n".join(page) + "\n" + ENDING, encoding="ascii")


if __name__ == "__main__":
    main(*sys.argv[1:])
