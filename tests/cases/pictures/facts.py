"""Prints one list of a report's data, with elements by their class and name."""
import json
import re
import sys

with open(sys.argv[1], encoding="utf-8") as page:
    data = json.loads(re.search(r'<script id="data"[^>]*>(.*?)</script>', page.read(), re.S)[1])


def title(number):
    element = data["elements"][number]
    return f"{element['type']} {element.get('name', '')}".strip() if element else "-"


for what in sys.argv[2:]:
    if what == "ties":
        lines = sorted(
            {
                f"{title(source)} = {relation} = {title(devs)}"
                for source, relation, devs, _ in data[what]
            }
        )
    elif what == "findings":
        lines = [
            f"{each['kind']}: {title(each['element'])}, {title(each['counterpart'])}"
            for each in data[what]
        ]
    elif what == "warnings":
        lines = [f"{title(each['element'])}: {each['message']}" for each in data[what]]
    elif what == "marks":
        lines = [
            " ".join(map(str, [time, title(element), *rest]))
            for time, element, _, *rest in data["run"][what]
        ]
    elif what == "figures":
        lines = [
            f"{title(each['element'])}: {each['count']} {each.get('time', '')}".strip()
            for each in data["run"][what]
        ]
    elif what == "relations":
        lines = [
            f"{each['text'].split('{')[0].strip()} ... {each['text'].splitlines()[-1].strip()}"
            for each in data[what]
        ]
    else:
        lines = [title(each["subject"]) for each in data[what]]
    print("\n".join(lines) or f"no {what}")
