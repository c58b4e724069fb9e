"""Inputs that would take all memory or time, each with the words of its refusal."""

SHOP = """package: shop
classes:
  Item:
    name: String
    parts: contains Item[*]
    tags: String[*]
"""
FILES = {"shop.yaml": SHOP, "one.yaml": "metamodel: shop.yaml\nItem: {name: a}\n"}


def query(text):
    return ["query", "one.yaml", text], {}


def rules(members, where="", command="transform"):
    text = ("transformation t(a : shop, b : shop) {\n"
            "top relation R { checkonly domain a x : Item {}; enforce domain b y : Item {};\n"
            f"where {{ {where} }} }}\n{members} }}")
    models = ["one.yaml"] * (1 + (command == "check"))
    return [command, "t.qvtr", *models], {"t.qvtr": text}


def template(body, members=""):
    text = f"[module t('shop.yaml')/]\n[template public main(x : Item)]{body}[/template]\n{members}"
    return ["generate", "t.mtl", "one.yaml", "-o", "out"], {"t.mtl": text}


def diagram(text, command="simulate"):
    return [command, "m.puml"], {"m.puml": f"@startuml\n{text}\n@enduml\n"}


def atomic(effect, variables, life_time=0):
    text = f"""metamodel: devs
AtomicModel:
  name: m
  initialState: s
  variables: [{variables}]
  states: [{{name: s, lifeTime: {life_time}}}]
  internalTransitions: [{{source: s, target: s, guard: "true", effect: "{effect}"}}]
"""
    return ["simulate", "m.yaml", "--until", "1e9"], {"m.yaml": text}


def opening(name, text, **more):
    return ["convert", name, "-m", "shop.yaml", "-o", "out.xmi"], {name: text, **more}


def times(count, accumulator, step):
    return f"Sequence{{1..{count}}}->iterate(i; s : {accumulator} | {step})"


def text(count, step):
    return query(times(count, "String = 'ab'", step) + ".size()")


def items(count, step):
    return query(times(count, "Sequence(Integer) = Sequence{1, 2}", step) + "->size()")


def nested(count, step, use):
    return query(f"let v = {times(count, 'OclAny = 1', step)} in {use}")


def lets(count, step, use):
    """Doubles without a loop: each name is made of the one before, which `step` calls @."""
    steps = "".join(f"let v{i + 1} = {step.replace('@', f'v{i}')} in " for i in range(count))
    return query(f"let v0 = 'a' in {steps}{use.replace('@', f'v{count}')}")


def doubling_includes(count):
    last = "metamodel: devs\nAtomicModel: {name: m, initialState: s, states: [s]}"
    files = {f"m{count}.yaml": last}
    for i in range(count):
        parts = ", ".join(f"IncludedModel: {{name: {x}, file: m{i + 1}.yaml}}" for x in "ab")
        files[f"m{i}.yaml"] = f"metamodel: devs\nCoupledModel: {{name: m, components: [{parts}]}}"
    return ["simulate", "m0.yaml"], files


def doubling_submachines(count):
    text = ('<uml:Model xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" '
            'xmlns:xmi="http://www.omg.org/XMI">')
    for i in range(count + 1):
        inner = f'submachine="m{i + 1}"' if i < count else ""
        text += f"""<packagedElement xmi:type="uml:StateMachine" xmi:id="m{i}" name="m{i}"><region>
            <subvertex xmi:type="uml:Pseudostate" xmi:id="i{i}"/>
            <subvertex xmi:type="uml:State" xmi:id="a{i}" name="a" {inner}/>
            <subvertex xmi:type="uml:State" name="b" {inner}/>
            <transition source="i{i}" target="a{i}"/></region></packagedElement>"""
    return ["simulate", "m.uml", "--machine", "m0"], {"m.uml": text + "</uml:Model>"}


DEEP = 200000
GROW = """relation Grow { enforce domain b y : Item { parts = z : Item {} };
          primitive domain n : %s; where { %s } }"""
TEXT, COLLECTIONS = "text has grown past", "collections have grown past"
STRING, ITEMS, NESTING = "longer than", "more than .* items", "nested .*deep"

RUNAWAYS = {
    "a doubling string": (text(60, "s + s"), STRING),
    "a string that replaces itself": (text(60, "s.replaceAll('.', s)"), STRING),
    "a string that substitutes itself": (text(60, "s.substituteAll('a', s + 'a')"), STRING),
    "a string that joins itself": (text(60, "s.characters()->join(s)"), STRING),
    "a string with many copies": (text(60, "+".join("s" * 500)), STRING),
    "a doubling sequence": (items(60, "s->union(s)"), ITEMS),
    "a squaring sequence": (items(60, "s->collect(s)"), ITEMS),
    "a flattened sequence": (items(60, "Sequence{s, s}->flatten()"), f"{ITEMS}|{COLLECTIONS}"),
    "a sequence that grows at its front": (items(9000000, "s->prepend(i)"), COLLECTIONS),
    "a huge range": (query("Sequence{1..9000000000}"), "range may have"),
    "many large ranges":
        (query("Sequence{1..9999}->collectNested(i | Sequence{i..9000000})->size()"), COLLECTIONS),
    "an endless closure": (query("Set{1}->closure(i | i + 1)->size()"), "no end"),
    "a doubling tree, printed": (nested(60, "Sequence{s, s}", "v.toString().size()"), ITEMS),
    "a doubling tree, compared": (nested(60, "Sequence{s, s}", "Set{v, v}->size()"), ITEMS),
    "a doubling tree of tuples": (nested(60, "Tuple{a = s, b = s}", "v"), ITEMS),
    "a doubling tree of names": (lets(60, "Sequence{@, @}", "@.toString()"), ITEMS),
    "a doubling type": (lets(60, "Tuple{a = @, b = @}", "@ + 1"), "more than .* parts"),
    "a value nested without end": (nested(900000, "Sequence{s}", "v"), NESTING),
    "a value nested by loops in loops":
        (nested(400, "Sequence{1..400}->iterate(j; t : OclAny = s | Sequence{t})", "v"), NESTING),
    "a pattern that backtracks":
        (query(f"'{'a' * 60}!'.matches('(a+)+(b|c)')"), "pattern|limit"),
    "a query without end": (rules("query f(n : Integer) : String { f(n + 1) }", "y.name = f(0);"),
                            NESTING),
    "a query that lengthens a string":
        (rules("query f(s : String) : String { f(s + 'abcdefgh') }", "y.name = f('');"), "strings"),
    "a query that nests a value":
        (rules("query f(s : OclAny) : String { f(Sequence{s}) }", "y.name = f('a');"), NESTING),
    "a query that nests a value twice":
        (rules("query f(s : OclAny) : String { f(Sequence{s, s}) }", "y.name = f('a');"), ITEMS),
    "a query that lengthens a sequence":
        (rules("query f(s : Sequence(Integer)) : String { f(s->prepend(1)) }",
               "y.name = f(Sequence{});"), COLLECTIONS),
    "a relation without end": (rules(GROW % ("Integer", "Grow(z, n + 1);"), "Grow(y, 0);"), "deep"),
    "a relation that branches":
        (rules(GROW % ("Integer", "n < 60 implies Grow(z, n + 1); n < 60 implies Grow(z, n + 2);"),
               "Grow(y, 0);"), "objects"),
    "a relation that doubles a string":
        (rules(GROW % ("String", "Grow(z, n + n);"), "Grow(y, 'a');"), STRING),
    "a relation that doubles a sequence":
        (rules(GROW % ("Sequence(Integer)", "Grow(z, n->union(n));"), "Grow(y, Sequence{1});"),
         ITEMS),
    "a template without end": (template("[main(x)/]"), NESTING),
    "a template that branches":
        (template("[t(60)/]", "[template public t(n : Integer) ? (n > 0)]" + "text " * 500 +
                  "[t(n - 1)/][t(n - 1)/][/template]"), TEXT),
    "a template that doubles a string":
        (template("[t('a')/]", "[template public t(s : String)][t(s + s)/][/template]"), STRING),
    "a template that doubles its own text":
        (template("[t(d('a'))/]", "[template public t(s : String)][t(d(s))/][/template]"
                  "[template public d(s : String)][s/][s/][/template]"), TEXT),
    "a template that writes files without end":
        (template("[for (a | Sequence{1..99999})][for (b | Sequence{1..99999})]"
                  "[file (a.toString() + '/' + b.toString())]x[/file][/for][/for]"), "files"),
    "a zero-time loop": (atomic("n := 1", "{name: n, type: Integer}"), "zero-time loop"),
    "a variable that doubles a string":
        (atomic("s := s + s + 'a'", "{name: s, type: String}", 1), "MiB"),
    "a variable that doubles a sequence":
        (atomic("s := s->union(s)->append(1)", "{name: s, type: Sequence(Integer)}", 1), "MiB"),
    "a variable that takes a huge range":
        (atomic("s := Sequence{1..9000000000000}", "{name: s, type: Sequence(Integer)}", 1), "MiB"),
    "deep brackets in rules": (rules("", "(" * DEEP + "true" + ")" * DEEP + ";"), NESTING),
    "a long sum in rules": (rules("", "1" + " + 1" * 5 * DEEP + " = 0;"), NESTING),
    "a deep collection": (query("Sequence{" * 9000 + "}" * 9000 + ".toString()"), NESTING),
    "deep patterns":
        (rules("relation D { checkonly domain a " +
               "".join(f"v{i} : Item {{ parts = " for i in range(DEEP)) + "v" + "}" * DEEP +
               "; enforce domain b y : Item {}; }"), NESTING),
    "deep types":
        (rules("query f(s : " + "Set(" * DEEP + "Integer" + ")" * DEEP + ") : String { '' }"),
         NESTING),
    "deep blocks in a template": (template("[if (true)]" * DEEP + "[/if]" * DEEP), NESTING),
    "deep brackets in an effect":
        (atomic("n := " + "(" * DEEP + "1" + ")" * DEEP, "{name: n, type: Integer}"), NESTING),
    "deep states":
        (diagram("".join(f"state s{i} {{\n" for i in range(DEEP)) + "}\n" * DEEP), NESTING),
    "deep XML": (opening("m.xmi", '<s:Item xmlns:s="shop">' + "<parts>" * DEEP), NESTING),
    "deep YAML": (opening("m.yaml", "Item: " + "{parts: [" * DEEP), NESTING),
    "XML entities":
        (opening("m.xmi", '<!DOCTYPE x [<!ENTITY e0 "ha">' +
                 "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12)) +
                 ']><s:Item xmlns:s="shop" name="&e12;"/>'), "limit of"),
    "YAML aliases":
        (opening("m.yaml", "Item:\n  parts:\n  - &a0 {name: a}\n" +
                 "".join(f"  - &a{i + 1} {{parts: [*a{i}, *a{i}]}}\n" for i in range(60))),
         "alias"),
    "an endless file": ((["lint", "/dev/zero"], {}), "zero byte"),
    "an endless import":
        ((["lint", "t.qvtr"], {"t.qvtr": "import '/dev/zero'; transformation t(a : shop) {}"}),
         "zero byte"),
    "cyclic inheritance":
        ((["lint", "m.yaml"], {"m.yaml": "package: m\nclasses:\n  A extends B:\n  B extends A:\n"}),
         "itself|cycl"),
    "cyclic containment":
        (opening("m.xmi", '<s:Item xmlns:s="shop" name="a" parts="/"/>'), "contain"),
    "a transformation that extends itself":
        ((["lint", "t.qvtr"], {"t.qvtr": "transformation t(a : shop) extends u {}\n"
                                         "transformation u(a : shop) extends t {}"}), "itself"),
    "a relation that overrides itself":
        (rules("".join(f"relation {a} overrides {b} {{ checkonly domain a x : Item {{}}; "
                       "enforce domain b y : Item {}; }" for a, b in ("AB", "BA"))), "itself"),
    "a module that extends itself":
        ((["lint", "a.mtl"], {"a.mtl": "[module a('shop.yaml') extends b/]",
                              "b.mtl": "[module b('shop.yaml') extends a/]"}), "itself"),
    "a model that includes itself":
        ((["simulate", "m.yaml"],
          {"m.yaml": "metamodel: devs\nCoupledModel: {name: m, components: "
                     "[IncludedModel: {name: a, file: m.yaml}]}"}), "itself"),
    "includes that double": (doubling_includes(40), "include"),
    "submachines that double": (doubling_submachines(40), f"submachine|{COLLECTIONS}"),
}
