#!/usr/bin/env python3
"""saved.py FILE COMMAND...: runs relata with the file, for which @ stands, saved in many ways.

Prints the clean file's result, and then each way that gives another, with its first message.
"""
import re
import subprocess
import sys
import unicodedata
from pathlib import Path

file, command = Path(sys.argv[1]), sys.argv[2:]
text = file.read_text()


def run(name, content):
    if name != "-":
        Path(name).write_bytes(content)
    done = subprocess.run(["relata", *(name if word == "@" else word for word in command)],
                          input=content, capture_output=True)
    reason = "; ".join(re.findall("(?:error|hint): (.*)", done.stderr.decode())[:2])
    output = unicodedata.normalize("NFC", done.stdout.decode())
    return f"{reason} [exit {done.returncode}]\n" if done.returncode else output


def decomposed(part):
    return unicodedata.normalize("NFD", part)


middle = len(text) // 2
ways = {
    "a byte-order mark and CRLF": text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 with CR": text.replace("\n", "\r").encode("utf-16"),
    "UTF-16BE without a mark": text.encode("utf-16-be"),
    "windows-1252": text.encode("cp1252"),
    "no final newline": text.rstrip().encode(),
    "tabs": re.sub(r"(?m)^  +|(?<=\d) ", "\t", text).encode(),
    "decomposed accents": decomposed(text).encode(),
    "both kinds of accent": (decomposed(text[:middle]) + text[middle:]).encode(),
}
runs = {way: ("saved" + file.suffix, content) for way, content in ways.items()}
runs["an awkward name"] = (f"mí copia 1%{file.suffix.upper()}", text.encode())
runs["standard input"] = ("-", text.encode("utf-16"))
clean = run(str(file), text.encode())
print(clean, end="")
for way, arguments in runs.items():
    if (result := run(*arguments)) != clean:
        print(f"with {way}: {result}", end="")
