"""EMF accepts the cash machine's DEVS model, and `check` sees every edit to either side."""
import copy
import os
import tempfile
import unittest
import xml.etree.ElementTree as ET
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from emf import assert_emf_accepts
from support import ROOT, relata

ATM = ROOT / "examples/atm/atm.uml"
XMI = "{http://www.omg.org/spec/XMI/20131001}"
# The sanitized build takes a seventh of the edits; the optimised one takes them all.
STRIDE = 7 if "debug" in os.environ.get("RELATA", "") else 1
REFERENCES = {"source": "states", "target": "states", "state": "states", "initialState": "states",
              "inputEvent": "inputEvents", "outputEvent": "outputEvents"}


def variant(root, element, change):
    """The text of `root` after `change(copy of root, copy of element)`."""
    twin = copy.deepcopy(root)
    change(twin, list(twin.iter())[list(root.iter()).index(element)])
    return ET.tostring(twin, encoding="unicode")


def setting(name, value):
    return lambda root, element: element.set(name, value)


def remove_from_devs(root, element):
    """Also removes what referred to the element, and renumbers the other references."""
    index = root.findall(element.tag).index(element)
    root.remove(element)
    orphans = []
    for other in root.iter():
        for name in REFERENCES:
            if REFERENCES[name] == element.tag and name in other.attrib:
                number = int(other.get(name).rpartition(".")[2])
                other.set(name, f"//@{element.tag}.{number - (number > index)}")
                orphans += [(other, name)] * (number == index)
    for other, name in orphans:
        other.attrib.pop(name)


def devs_edits(root):
    for number, element in enumerate(root.iter()):
        changes = {"name": setting("name", "Other")}
        for name in REFERENCES.keys() & element.attrib.keys():
            index = int(element.get(name).rpartition(".")[2])
            changes[name] = setting(name, f"//@{REFERENCES[name]}.{0 if index else 1}")
        if element.tag == "states":
            changes["lifeTime"] = setting("lifeTime", "7.0")
        if element is not root:
            changes["removed"] = remove_from_devs
        if element is root.find(element.tag):
            changes["doubled"] = lambda twin, each: twin.append(copy.deepcopy(each))
            changes["added"] = lambda twin, each: ET.SubElement(
                twin, each.tag, each.attrib, name="New")
            extras = {"states": ["deadline", "computedLifeTime"], "inputEvents": ["type"],
                      "outputEvents": ["type"], "outputFunctions": ["guard", "value"]}
            for name in extras.get(element.tag, ["guard", "effect"]):
                changes[name] = setting(name, "false")
        if element is root:
            for tag in "variables", "inputPorts", "outputPorts", "enumerations", "invariants":
                changes[tag] = lambda twin, _, tag=tag: ET.SubElement(twin, tag, name="New")
        for title, change in sorted(changes.items()):
            yield f"{element.tag} {number}: {title}", variant(root, element, change)


def remove_from_uml(root, element):
    """Also removes the transitions and triggers that would dangle."""
    gone = {each.get(XMI + "id") for each in element.iter()}
    for parent in list(root.iter()):
        for child in list(parent):
            ends = {child.get(name, "") for name in ("source", "target", "event")}
            if child is element or gone & ends:
                parent.remove(child)
        for name in "stateInvariant", "classifierBehavior":
            if parent.get(name, "") in gone:
                del parent.attrib[name]


def double_in_uml(root, element):
    twin = copy.deepcopy(element)
    for each in twin.iter():
        for name in {XMI + "id", "stateInvariant", "classifierBehavior"} & each.attrib.keys():
            each.set(name, each.get(name) + "-twin")
    next(parent for parent in root.iter() if element in parent).append(twin)


def add_effect(root, transition):
    ET.SubElement(transition, "effect", {XMI + "type": "uml:OpaqueBehavior", "name": "Encender"})


def add_event(root, _):
    ET.SubElement(root, "packagedElement", {XMI + "type": "uml:SignalEvent", "name": "New"})


def uml_edits(root):
    """Leaves out what has no meaning: the names of transitions, triggers, regions and the model."""
    for element in root.iter():
        kind = element.get(XMI + "type", element.tag).replace("uml:", "")
        changes = {}
        if kind in ("State", "StateMachine", "SignalEvent", "FunctionBehavior"):
            changes["name"] = setting("name", "Other")
        if kind == "LiteralReal":
            changes["value"] = setting("value", "7.0")
            if element.get("value") != "Infinity":
                changes["infinite"] = setting("value", "Infinity")
        if kind == "trigger":
            changes["event"] = setting("event", "e1" if element.get("event") != "e1" else "e0")
        if kind == "transition":
            for name in "source", "target":
                changes[name] = setting(name, "s0" if element.get(name) != "s0" else "s3")
            if element.find("effect") is None:
                changes["effect"] = add_effect
        if kind in ("State", "Pseudostate", "transition", "Activity", "SignalEvent",
                    "StateMachine"):
            changes["removed"] = remove_from_uml
        if kind in ("State", "transition") and element.get("name"):
            changes["doubled"] = double_in_uml
        if element is root:
            changes["event"] = add_event
        for title, change in changes.items():
            yield f"{kind} {element.get(XMI + 'id')}: {title}", variant(root, element, change)


class CashMachineTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.devs = self.folder / "atm.xmi"
        relata("transform", "uml2devs", ATM, "-o", self.devs)

    def assert_all_are_seen(self, edits, files_with):
        def status(job):
            number, (title, text) = job
            edited = self.folder / f"edited{number}.xmi"
            edited.write_text(text, encoding="utf-8")
            done = relata("check", "uml2devs", *files_with(edited), status=None)
            return title, done.returncode
        self.assertGreater(len(edits), 100)
        with ThreadPoolExecutor(2) as pool:
            results = list(pool.map(status, enumerate(edits[:1] + edits[1::STRIDE])))
        self.assertEqual(results[0], ("unchanged", 0))
        self.assertEqual([result for result in results[1:] if result[1] != 1], [])

    def test_emf_accepts_the_metamodel_and_both_models(self):
        metamodels = ROOT / "metamodels"
        chart = self.folder / "talking.xmi"
        relata("transform", "uml2devs", ROOT / "examples/talking/talking.puml", "-o", chart)
        counts = assert_emf_accepts(
            [metamodels / "devs.ecore", self.devs], [metamodels / "devs.ecore", chart],
            [metamodels / "uml.ecore"], [metamodels / "uml.ecore", ATM])[0].counts
        classes = ("State InputEvent OutputEvent InternalTransition ExternalTransition "
                   "OutputFunction").split()
        self.assertEqual([counts["devs." + name] for name in classes], [13, 10, 4, 7, 14, 5])

    def test_every_edit_to_the_devs_model_is_seen(self):
        root = ET.parse(self.devs).getroot()
        edits = [("unchanged", ET.tostring(root, encoding="unicode")), *devs_edits(root)]
        self.assert_all_are_seen(edits, lambda edited: (ATM, edited))

    def test_every_edit_to_the_uml_model_is_seen(self):
        ET.register_namespace("uml", "http://www.eclipse.org/uml2/5.0.0/UML")
        ET.register_namespace("xmi", XMI.strip("{}"))
        root = ET.parse(ATM).getroot()
        edits = [("unchanged", ET.tostring(root, encoding="unicode")), *uml_edits(root)]
        self.assert_all_are_seen(edits, lambda edited: (edited, self.devs))


if __name__ == "__main__":
    unittest.main()
