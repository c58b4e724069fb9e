"""Reads DOT and prints each cluster, node and arrow, with its text and its marks."""
import html
import re
import sys

MARKS = (
    r"style=dashed|arrowtail=(?:empty|diamond|vee)|dir=none|"
    r"shape=(?:diamond|doublecircle|cds)|peripheries=2|#fff6df"
)
names = {}


def text_of(line):
    labels = re.findall(r'label=(?:<(.*?>)>(?=[,;\]])|"([^"]*)")', line)
    parts = re.split(r"<[^>]*>", "<>".join(markup or plain for markup, plain in labels))
    return [html.unescape(part) for part in parts if part]


def end_name(end, cluster):
    node, _, port = end.partition(":")
    port = port.split(":")[0]
    return names[cluster[1] if cluster else node] + (f".{names.get(port, port)}" if port else "")


lines = sys.stdin.read().splitlines()
for line in lines:
    own = re.match(r'\s*(?:id="(\w+)";|(\w+) \[)', line)
    if own:
        names[own[1] or own[2]] = (re.findall(r"<b>(.*?)</b>", line) or text_of(line) or ["o"])[0]
    names.update(
        (key, html.unescape(text))
        for key, text in re.findall(r'port="(e\d+)"[^>]*><[^>]*>([^<]*)', line)
    )
for line in lines:
    indent = " " * ((len(line) - len(line.lstrip())) // 2)
    arrow = re.match(r"\s*(\S+) -> (\S+) \[", line)
    words = [" | ".join(text_of(line)), *(f"({mark})" for mark in re.findall(MARKS, line))]
    if arrow:
        tail, head = (re.search(end + r"=cluster_(\w+)", line) for end in ("ltail", "lhead"))
        way = "<-" if "dir=back" in line else "->"
        words.insert(
            0,
            f"{end_name(arrow[1], tail)} {way} {end_name(arrow[2], head)}"
            + (":" if words[0] else ""),
        )
    elif re.match(r'\s*(id="|label=|(?!graph|node|edge)\w+ \[)', line):
        words[0] = words[0] or "o"
    else:
        continue
    print((indent + " ".join(filter(None, words)))[2:])
