"""Reads .pdm files as strictly as PowerDEVS's Model Editor does: fixed keys, in a fixed order."""
from dataclasses import dataclass, field
from pathlib import Path

PARENT = -1


@dataclass
class Block:
    """An atomic or coupled block, or a port. Lines are (block, port, block, port), from 0."""
    kind: str
    name: str
    box: tuple = ()  # left, top, width, height
    ports: tuple = (0, 0)
    path: str = ""
    parameters: dict = field(default_factory=dict)
    children: list = field(default_factory=list)
    boundary: list = field(default_factory=list)
    lines: list = field(default_factory=list)

    def walk(self):
        yield self
        for child in self.children:
            yield from child.walk()


class Reader:
    def __init__(self, path):
        self.lines = [line.strip() for line in Path(path).read_text("ascii").splitlines()][::-1]
        assert not any("//" in line or not line for line in self.lines), "comment or blank line"

    def expect(self, *words):
        for word in words:
            line = self.lines.pop()
            assert line == word, f"expected {word!r}, found {line!r}"

    def value(self, key):
        line = self.lines.pop()
        assert line.startswith(key + " ="), f"expected {key!r}, found {line!r}"
        return line[len(key) + 2:].strip()

    def numbers(self, key):
        return tuple(int(number) for number in self.value(key).split(";"))

    def name(self):
        name = self.value("Name")
        assert name and not set(name) & set('"\\%?'), f"{name!r} is pasted into a C string"
        return name

    def graphic(self, *keys):
        self.expect("Graphic", "{")
        position, size = self.numbers("Position"), self.numbers("Dimension")
        for key in ("Direction", *keys):
            self.value(key)
        self.expect("}")
        return (*position, size[0], size[-1])

    def parameters(self):
        self.expect("Parameters", "{")
        found = {}
        while (line := self.lines.pop()) != "}":
            name, rest = line.split(" = ", 1)
            kind, value, _ = (part.strip() for part in rest.split(";"))
            assert kind in ("Str", "Lst") and name not in found, line
            if kind == "Lst":
                choices = value.strip("%").split("%")
                value = choices[int(choices[0])]
            assert not set(value) & set('"\\%'), line
            found[name] = value
        return found

    def atomic(self):
        block = Block("Atomic", self.name(), ports=self.numbers("Ports"), path=self.value("Path"))
        self.value("Description")
        block.box = self.graphic("Color", "Icon")
        block.parameters = self.parameters()
        return block

    def port(self, kind, owner):
        block = Block(kind, self.name())
        block.ports = self.numbers("CoupledPort")
        assert block.ports == (1 + sum(port.kind == kind for port in owner.boundary),)
        self.value("Description")
        x, y, size, _ = self.graphic()
        block.box = (x - size // 2, y - size // 2, size, size)
        return block

    def end(self, key, owner):
        kind, number, port, side = (part.strip() for part in self.value(key).split(";"))
        is_source = key == "Source"
        assert int(side) == (0 if is_source else -1) and int(number) >= 1
        if kind == "Prt":
            boundary = owner.boundary[int(number) - 1]
            assert boundary.kind == ("Inport" if is_source else "Outport")
            return PARENT, boundary.ports[0] - 1
        assert 1 <= int(port) <= owner.children[int(number) - 1].ports[is_source]
        return int(number) - 1, int(port) - 1

    def item(self, kind, owner):
        self.expect("{")
        if kind == "Line":
            line = self.end("Source", owner) + self.end("Sink", owner)
            assert line[0] != line[2] and line not in owner.lines
            owner.lines.append(line)
            self.value("PointX")
            self.value("PointY")
        elif kind in ("Inport", "Outport"):
            owner.boundary.append(self.port(kind, owner))
        else:
            assert kind in ("Atomic", "Coupled"), kind
            child = self.atomic() if kind == "Atomic" else self.coupled("Coordinator")
            owner.children.append(child)
        self.expect("}")

    def coupled(self, expected_type):
        assert self.value("Type") == expected_type
        block = Block("Coupled", self.name(), ports=self.numbers("Ports"))
        self.value("Description")
        block.box = self.graphic("Color", "Icon", "Window")
        block.parameters = self.parameters()
        self.expect("System", "{")
        while (kind := self.lines.pop()) != "}":
            self.item(kind, block)
        assert len(block.boundary) == sum(block.ports)
        return block


def read(path):
    """The root block of a .pdm file."""
    reader = Reader(path)
    reader.expect("Coupled", "{")
    root = reader.coupled("Root")
    reader.expect("}")
    assert not reader.lines
    return root
