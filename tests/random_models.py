"""Random metamodels and models, written as XMI without Relata's help, and read back likewise."""
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass, field
from xml.sax.saxutils import escape

ECORE = "http://www.eclipse.org/emf/2002/Ecore"
XMI = "http://www.omg.org/XMI"
XSI = "http://www.w3.org/2001/XMLSchema-instance"
HEADING = f'xmi:version="2.0" xmlns:xmi="{XMI}" xmlns:xsi="{XSI}"'

NAMES = ["a", "b", "a", "b", "a.b", "no", "on", "null", "1.0", "~", "", " ", "x y", "#x", "/", "é",
         "e\u0301", "//@f1.0", "id1", "C1", "a#b", "$id", "<<", "*a", "- a", "a: b", "[a]", "🙂"]
TEXTS = NAMES + ["<&>\"'", "two\nlines", "end\n", "\n\nstart", " a\n  b\n", "tab\t", "cr\r\n",
                 "\u0085", "\u2028", "\ufeff", "a \nb", "\\", "%20", "---", "x\n...\ny", "w " * 90]
VALUES = {
    "EString": TEXTS,
    "EInt": ["0", "-1", "7", "2147483647"],
    "ELong": ["0", "-9223372036854775808", "9007199254740993"],
    "EDouble": ["0.0", "-0.5", "30.0", "1.0E21", "1.25E-7", "Infinity", "-Infinity", "NaN"],
    "EBoolean": ["true", "false"],
    "EBigDecimal": ["1.10", "3.14159265358979323846264338", "7"],
    "Choice": ["yes", "two words", "3"],
}


def quoted(text):
    return escape(text, {'"': "&quot;", "\n": "&#xA;", "\r": "&#xD;", "\t": "&#x9;"})


@dataclass(eq=False)
class Feature:
    name: str
    owner: "Class"
    type: object
    many: bool = False
    contains: bool = False
    opposite: "Feature" = None


@dataclass(eq=False)
class Class:
    name: str
    supertypes: list
    own: list = field(default_factory=list)

    def ancestors(self):
        inherited = [known for parent in self.supertypes for known in parent.ancestors()]
        return list(dict.fromkeys(inherited + [self]))

    def features(self):
        return [feature for known in self.ancestors() for feature in known.own]


@dataclass(eq=False)
class Thing:
    type: Class
    id: str = None
    values: dict = field(default_factory=dict)


def random_metamodel(random):
    classes = []
    for number in range(random.randint(2, 5)):
        supertypes = random.sample(classes, random.randint(0, min(number, 2)))
        classes.append(Class(f"C{number}", supertypes))
    classes[0].own.append(Feature("name", classes[0], "EString"))

    def add(owner, type_, **options):
        name = f"f{sum(len(known.own) for known in classes)}"
        owner.own.append(Feature(name, owner, type_, random.random() < 0.5, **options))
        return owner.own[-1]

    add(classes[0], classes[0], contains=True).many = True
    for owner in classes:
        for _ in range(random.randint(1, 4)):
            kind = random.random()
            if kind < 0.35:
                add(owner, random.choice(list(VALUES)))
                continue
            feature = add(owner, random.choice(classes), contains=kind < 0.55)
            if random.random() < 0.5:
                feature.opposite = add(feature.type, owner, opposite=feature)
                feature.opposite.many &= not feature.contains
    return classes


def feature_xml(feature):
    bounds = ' upperBound="-1"' * feature.many
    if isinstance(feature.type, str):
        type_ = f"{'' if feature.type == 'Choice' else 'ecore:EDataType ' + ECORE}#//{feature.type}"
        rest = f'xsi:type="ecore:EAttribute" unique="false" eType="{type_}"'
    else:
        rest = f'xsi:type="ecore:EReference" eType="#//{feature.type.name}"'
        rest += ' containment="true"' * feature.contains
        if feature.opposite:
            rest += f' eOpposite="#//{feature.type.name}/{feature.opposite.name}"'
    return f'<eStructuralFeatures name="{feature.name}"{bounds} {rest}/>\n'


def metamodel_xml(classes):
    text = f'<ecore:EPackage {HEADING} xmlns:ecore="{ECORE}" name="p" nsURI="urn:p" nsPrefix="p">\n'
    for known in classes:
        supertypes = " ".join(f"#//{parent.name}" for parent in known.supertypes)
        text += f'<eClassifiers xsi:type="ecore:EClass" name="{known.name}"'
        text += f' eSuperTypes="{supertypes}">\n'
        text += "".join(map(feature_xml, known.own)) + "</eClassifiers>\n"
    text += '<eClassifiers xsi:type="ecore:EEnum" name="Choice">\n'
    for number, literal in enumerate(VALUES["Choice"]):
        text += f'<eLiterals name="l{number}" value="{number}" literal="{literal}"/>\n'
    return text + "</eClassifiers>\n</ecore:EPackage>\n"


def has_room(thing, feature):
    return feature.many or not thing.values.get(feature)


def link_at_random(random, thing, feature, things):
    others = [other for other in things if feature.type in other.type.ancestors()]
    for other in random.sample(others, min(len(others), random.randint(0, 3))):
        if other in thing.values.get(feature, []) or not has_room(thing, feature):
            continue
        # EMF itself loses an object's link to itself between two single ends.
        if feature.opposite and other is thing and not feature.many:
            continue
        if feature.opposite and not has_room(other, feature.opposite):
            continue
        thing.values.setdefault(feature, []).append(other)
        if feature.opposite:
            ends = other.values.setdefault(feature.opposite, [])
            ends.insert(random.randint(0, len(ends)), thing)


def random_model(random, classes, size):
    """Gives the roots."""
    roots, things = [], []
    for number in range(size):
        thing = Thing(random.choice(classes + classes[:1]),
                      random.choice([None, None, f"id{number}"]))
        places = [(owner, feature) for owner in things for feature in owner.type.features()
                  if feature.contains and has_room(owner, feature)
                  and feature.type in thing.type.ancestors()]
        if places and random.random() < 0.95:
            owner, feature = random.choice(places)
            owner.values.setdefault(feature, []).append(thing)
        else:
            roots.append(thing)
        things.append(thing)
    for thing in things:
        for feature in thing.type.features():
            if isinstance(feature.type, str):
                choices = NAMES if feature.name == "name" else VALUES[feature.type]
                if random.random() < 0.8:
                    count = random.randint(1, 3) if feature.many else 1
                    thing.values[feature] = random.choices(choices, k=count)
            elif not feature.contains and not (feature.opposite and feature.opposite.contains):
                link_at_random(random, thing, feature, things)
    return roots


def paths_of(roots):
    paths = {}

    def walk(thing, path):
        paths[thing] = path
        for feature, parts in thing.values.items():
            for index, part in enumerate(parts if feature.contains else []):
                walk(part, f"{path}/@{feature.name}" + f".{index}" * feature.many)

    for index, root in enumerate(roots):
        walk(root, f"/{index}" if len(roots) > 1 else "/")
    return paths


def model_xml(roots):
    paths = paths_of(roots)

    def element(tag, thing):
        start = f'<{tag} xsi:type="p:{thing.type.name}"' if tag else f"<p:{thing.type.name}"
        inside = ""
        start += f' xmi:id="{thing.id}"' if thing.id else ""
        for feature, values in thing.values.items():
            if feature.contains:
                inside += "".join(element(feature.name, part) for part in values)
            elif not isinstance(feature.type, str):
                addresses = " ".join(other.id or paths[other] for other in values)
                start += f' {feature.name}="{addresses}"'
            else:
                inside += "".join(f"<{feature.name}>{quoted(text)}</{feature.name}>"
                                  for text in values)
        return f"{start}>\n{inside}</{tag or 'p:' + thing.type.name}>\n"

    elements = "".join(element("", root) for root in roots)
    return f'<xmi:XMI {HEADING} xmlns:p="urn:p">\n{elements}</xmi:XMI>\n'


def facts_of(roots):
    """All that a model says, order included, by the path of each object."""
    paths = paths_of(roots)
    return {path: (thing.type.name, thing.id,
                   {feature.name: [paths.get(value, value) for value in values]
                    for feature, values in thing.values.items()})
            for thing, path in paths.items()}


def read_model(file, classes):
    """Gives the roots of an XMI file."""
    by_name = {known.name: known for known in classes}
    things = []

    def read(element, usual):
        thing = Thing(by_name[element.get(f"{{{XSI}}}type", usual).split(":")[-1]],
                      element.get(f"{{{XMI}}}id"))
        things.append(thing)
        features = {feature.name: feature for feature in thing.type.features()}
        for name, text in element.attrib.items():
            if not name.startswith("{"):
                is_value = isinstance(features[name].type, str)
                thing.values[features[name]] = [text] if is_value else text.split()
        for child in element:
            feature = features[child.tag]
            value = read(child, feature.type.name) if feature.contains else child.text or ""
            thing.values.setdefault(feature, []).append(value)
        return thing

    top = ElementTree.parse(file).getroot()
    roots = [read(root, root.tag.split("}")[1])
             for root in (top if top.tag == f"{{{XMI}}}XMI" else [top])]
    by_address = {address: thing for thing, path in paths_of(roots).items()
                  for address in (path, thing.id)}
    for thing in things:
        for feature, values in thing.values.items():
            if not isinstance(feature.type, str) and not feature.contains:
                values[:] = [by_address[address] for address in values]
    return roots
