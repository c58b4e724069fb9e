"""Uses reports in headless Chromium. Screenshots go to the folder $RELATA_SCREENSHOTS, if set."""
import html
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from pictures import AWKWARD, awkward_machine, large_machine, many_events
from support import ROOT, relata

EXAMPLES = ROOT / "examples"
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--window-size=1440,900",
]


def scenes(folder):
    """For each: its name in the driver, and the arguments of `relata report`."""

    def file(name, text):
        (folder / name).write_text(text, encoding="utf-8")
        return folder / name

    atm = [EXAMPLES / "atm/atm.uml", "--events", EXAMPLES / "atm/atm.events", "--until", "200"]
    relata("transform", "uml2devs", atm[0], "-o", folder / "atm.yaml")
    edited = (
        (folder / "atm.yaml")
        .read_text(encoding="utf-8")
        .replace("lifeTime: 10.0", "lifeTime: 12.0")
    )
    ring, ring_events = awkward_machine()
    events = file("many.events", many_events(100_000))
    return [
        ("picking", atm),
        ("keyboard", atm),
        (
            "findings",
            [
                atm[0],
                "--against",
                file("edited.yaml", edited.replace("  states:\n", "  states:\n  - Extra\n")),
            ],
        ),
        ("statechart", [EXAMPLES / "mp3/mp3.puml", "--events", EXAMPLES / "mp3/mp3.events"]),
        (
            "alone",
            [ROOT / "tests/cases/pictures/plant.yaml", "--events", file("plant.events", "1 job\n")],
        ),
        ("net", [EXAMPLES / "petri/petri.yaml", "--until", "30"]),
        ("text", [file("ring.yaml", ring), "--events", file("ring.events", ring_events)]),
        ("large", [file("flat.puml", large_machine(500)), "--events", events]),
        ("large", [file("nested.puml", large_machine(500, 10)), "--events", events]),
    ]


def outcome(browser, page, scene, screenshot):
    driver = Path(__file__).with_name("report_driver.js").read_text(encoding="utf-8")
    names = json.dumps(AWKWARD).replace("<", "\\u003c")
    text = page.read_text(encoding="utf-8").replace(
        "</head>", f"<script>{driver}</script></head>", 1
    )
    page.write_text(
        text.replace("</body>", f"<script>drive('{scene}', {names})</script></body>"),
        encoding="utf-8",
    )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [browser, *FLAGS, f"--user-data-dir={profile}", "--dump-dom", page.as_uri()]
        command += ["--no-sandbox"] if os.geteuid() == 0 else []  # Chromium's sandbox refuses root
        command += [f"--screenshot={screenshot}"] if screenshot else []
        done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300)
    found = re.search(r'<body data-outcome="([^"]*)"', done.stdout)
    return (
        json.loads(html.unescape(found[1]))
        if found
        else {"failures": ["no outcome: " + done.stderr[-500:]]}
    )


def main():
    browser = (
        shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome")
    )
    if not browser or not shutil.which("dot"):
        print("skipped: the reports in a browser, which needs chromium and graphviz")
        return 0
    screenshots = os.environ.get("RELATA_SCREENSHOTS")
    failed = 0
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "report.html")
        for scene, arguments in scenes(page.parent):
            name = f"{scene}-{arguments[0].stem}"
            relata("report", *arguments, "-o", page, status=1 if scene == "findings" else 0)
            result = outcome(browser, page, scene, screenshots and Path(screenshots, name + ".png"))
            failed += bool(result["failures"])
            if result["failures"]:
                print(f"{name}: FAILED", *result["failures"], sep="\n    ")
            else:
                print(
                    f"{name}: {result['checks']} checks pass; {page.stat().st_size / 1e6:.1f} MB, "
                    f"opened in {result['loaded']:.0f} ms, used in {result['used']:.0f} ms"
                )
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
