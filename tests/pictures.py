"""What the tests of pictures and reports share: awkward text, large machines, and readers."""
import json
import random
import re
from xml.etree import ElementTree

AWKWARD = [
    'say "hi"',
    "back\\slash\\",
    "\\N \\G \\l \\n \\\\",
    "<b>bold</b>",
    "a < b && c > d",
    "{a|<p> b}",
    "&lt; &#65; &amp;",
    "]",
    "]]>",
    "two\nlines",
    "</script><script>failures.push(1)</script>",
    "<!--<script>",
    '<img src=x onerror="failures.push(2)">',
    "{{data}}",
    "it's $1 %s",
    "-> -- ; // /* #",
    "ñ 状態 😀",
    "__proto__",
]


def svg_text(svg):
    """The text of a picture, without blanks, since lines may break anywhere."""
    texts = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return squeezed("".join("".join(text.itertext()) for text in texts))


def squeezed(text):
    return re.sub(r"\s", "", text)


def page_data(path):
    page = path.read_text(encoding="utf-8")
    return json.loads(re.search(r'<script id="data"[^>]*>(.*?)</script>', page, re.S)[1])


def awkward_machine():
    """A ring of UML states and inputs that are named by those texts, and events that go round."""
    states = [{"State": {"$id": f"s{i}", "name": text}} for i, text in enumerate(AWKWARD)]
    events = [
        {"SignalEvent": {"$id": f"e{i}", "name": "on " + text}} for i, text in enumerate(AWKWARD)
    ]
    transitions = [{"source": "start", "target": "s0"}] + [
        {"source": f"s{i}", "target": f"s{(i + 1) % len(AWKWARD)}", "trigger": [{"event": f"e{i}"}]}
        for i in range(len(AWKWARD))
    ]
    region = {"subvertex": [{"Pseudostate": {"$id": "start"}}, *states], "transition": transitions}
    machine = {"StateMachine": {"name": "</title><i>", "region": [region]}}
    model = {"metamodel": "uml", "Model": {"packagedElement": [machine, *events]}}
    lines = [
        f"{i + 1} {json.dumps('on ' + text, ensure_ascii=False)}\n"
        for i, text in enumerate(AWKWARD)
    ]
    return json.dumps(model, ensure_ascii=False), "".join(lines)


def large_machine(size, group=0):
    """A ring with random short cuts and an unreachable state. `group` nests that many in one."""
    chance = random.Random(1)
    lines = ["@startuml Large", "[*] --> S0", "Lost --> S0 : next"]
    for first in range(0, size, group) if group else ():
        lines += [
            f"state G{first} {{",
            f"[*] --> S{first}",
            *(f"state S{first + i}" for i in range(group)),
            "}",
        ]
    for i in range(size):
        lines += [
            f"S{i} --> S{(i + 1) % size} : next",
            f"S{i} --> S{chance.randrange(size)} : jump / beep",
        ]
    return "\n".join([*lines, "@enduml", ""])


def many_events(count):
    chance = random.Random(2)
    return "".join(f"{i + 1} {'jump' if chance.random() < 0.1 else 'next'}\n" for i in range(count))
