"""Compares OCL with the expected values in Eclipse OCL's own evaluation tests.

The assertions are read from the Java sources at each run. Those that need no model and whose
expected value is a literal are compared; any difference must be a deliberate one of docs/ocl.md.
Set VERBOSE to list the deliberate ones too.
"""
import os
import re
import sys
import tempfile
from collections import Counter, namedtuple
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from support import corpus_file, relata

REPOSITORY = "eclipse-ocl/org.eclipse.ocl"
FOLDER = "tests/org.eclipse.ocl.examples.xtext.tests/src/org/eclipse/ocl/examples/pivot/tests"
TOPICS = ("Boolean", "Classifier", "Collection", "Numeric", "OclAny", "String", "Tuple")
FILES = [f"Evaluate{topic}OperationsTest4.java" for topic in TOPICS]
FILES += ["EvaluateConstructsTest4.java", "IteratorsTest4.java"]

STRING = r'"(?:[^"\\\n]|\\.)*"'
TOKEN = re.compile(rf"{STRING}|'(?:[^'\\]|\\.)+'|//[^\n]*|/\*.*?\*/|[\w.]+|\S", re.S)
FIXED = {"True": "true", "False": "false", "Null": "null", "Unlimited": "*", "Invalid": "invalid"}
REFUSED = "a static error"

# The reason, and patterns for the expression, for Relata's result and for Eclipse's.
DELIBERATE = (
    ("Eclipse's additions to OCL 2.4",
     r"\b(and2|or2|xor2|not2|implies2|Map|collectBy|with)\b|EDate\{", REFUSED, ""),
    ("no model of OCL itself",
     r"\b(ocl::|Class\b|Package\b|CollectionKind|Set\.)|\)\.(ownedOperations|lower|upper)",
     REFUSED, ""),
    ("no model of OCL itself", r"oclType\(\)\.name$", r"'\w+\(", ""),
    ("no model of OCL itself", r"->SetType::", "1", REFUSED),
    ("* is Ecore's -1", r"(?<![\w)] )(?<![\w)\\])\*|\* \*|UnlimitedNatural", f"(?!{REFUSED})", ""),
    ("64-bit numbers", r"922337203685477580[89]|1\.0000000000000001", "", ""),
    ("instances that cannot be listed", r"allInstances\(\)$", "invalid", r"(Set|Bag)\{\}"),
    ("a type error is found before the run", "", REFUSED, "invalid"),
    ("the literals null and invalid fit every operand", r"^(null|invalid)\b", "invalid", REFUSED),
    ("malformed text converts as OCL 2.4 says", r"\.to(Boolean|Integer|Real)", "false|invalid",
     "null"),
    ("null is no kind of anything", r"^null\.oclIsKindOf", "false", "true"),
    ("the union of sequences is a Sequence", r"->union\(Sequence", "Sequence", "Bag"),
    ("max and min take strings", r"->(max|min)\(", "'", "invalid"),
    ("closure leaves out null", r"closure", "Set", r".*null"),
    ("substituteFirst need not find its text", r"substituteFirst", "'", "invalid"),
)

Case = namedtuple("Case", "expression expected")


def calls(text):
    """Each assertion's name and arguments, an argument being a list of Java tokens."""
    tokens = (token for token in TOKEN.findall(text) if not token.startswith(("//", "/*")))
    for name in tokens:
        if not name.startswith("ocl.assert"):
            continue
        arguments, depth = [[]], 0
        for token in tokens:
            depth += (token in "({") - (token in ")}")
            if depth == 0:
                break
            if depth == 1 and token == ",":
                arguments.append([])
            else:
                arguments[-1].append(token)
        arguments[0].pop(0)
        yield name[len("ocl.assert"):], arguments


def java_string(tokens):
    """The text of literals joined by +, or None."""
    if not all(token[0] == '"' for token in tokens[::2]) or set(tokens[1::2]) - {"+"}:
        return None
    text = "".join(token[1:-1] for token in tokens[::2])
    text = text.encode("latin-1", "backslashreplace").decode("unicode_escape")
    return text.encode("utf-16", "surrogatepass").decode("utf-16")


def java_value(tokens):
    """A Java literal as an OCL one, or None."""
    text = java_string(tokens)
    if text is not None:
        return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"
    text = "".join(tokens)
    empty = re.fullmatch(r"ocl\.getEmpty(\w+)Value\(\)", text)
    if empty:
        return empty[1] + "{}"
    literal = re.fullmatch(r"(-?[\d.]+(?:e-?\d+)?|true|false|null)[LdD]?", text)
    return literal and literal[1]


def case_of(name, arguments):
    if arguments[0] != ["null"]:
        return None
    expression, expected = arguments[1], FIXED.get(name[len("Query"):])
    if name == "SemanticErrorQuery":
        expected = REFUSED
    elif name == "QueryEquals":
        expression, expected = arguments[2], java_value(arguments[1])
    elif name in ("QueryResults", "ResultContainsAll"):
        expression, expected = arguments[2], java_string(arguments[1])
    expression = java_string(expression)
    if not expression or not expected or re.search(r"\bself\b", expression):
        return None
    return Case(expression, expected)


def observe(model, case):
    """What Relata gives: the expected value if it agrees."""
    expected = "null" if case.expected in (REFUSED, "invalid") else case.expected
    test = f"Sequence{{v}} = Sequence{{{expected}}}"
    if re.fullmatch(r"-?\d+\.\d+", expected):
        test += f" or (v.toString().toReal() - {expected}).abs() < 1e-9"
    query = (f"let v = ({case.expression}\n) in let same = {test} in "
             "if Sequence{v}->size().oclIsInvalid() then '!invalid' "
             "elseif not same.oclIsInvalid() and same then '=' "
             "else '!' + Tuple{v = v}.toString() endif")
    done = relata("query", model, query, status=None)
    if done.returncode:
        return REFUSED, done.stderr.partition("error: ")[2].partition("\n")[0]
    if done.stdout == "=\n":
        return expected, ""
    return re.sub(r"(?s)^Tuple\{v = (.*)\}$", r"\1", done.stdout[1:-1]), ""


def reason_for(case, seen):
    """The deliberate difference that explains a disagreement, or None."""
    for reason, expression, ours, theirs in DELIBERATE:
        if (re.search(expression, case.expression) and re.match(ours, seen)
                and re.match(theirs, case.expected)):
            return reason
    return None


def main():
    folder = corpus_file(REPOSITORY, FOLDER)
    if not folder:
        print(f"skipped: RELATA_CORPUS has no {REPOSITORY}")
        return 0
    found = [case_of(*call) for file in FILES
             for call in calls((folder / file).read_text("utf-8", "replace"))]
    cases = [case for case in found if case]
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        model = Path(scratch, "empty.yaml")
        model.write_text("package: empty\n")
        results = list(pool.map(lambda case: observe(model, case), cases))
    counts = Counter()
    for case, (seen, message) in zip(cases, results):
        reason = "agree" if seen == case.expected else reason_for(case, seen)
        counts[reason] += 1
        if not reason or (reason != "agree" and os.environ.get("VERBOSE")):
            print(f"{reason or 'DIFFERS'}: {case.expression!r} gives {seen}, "
                  f"not {case.expected} {message}")
    print(f"{len(cases)} assertions compared; skipped {len(found) - len(cases)} "
          "that need a model or a Java value")
    for reason, count in counts.most_common():
        print(f"{count:6}  {reason or 'differ without a reason'}")
    return 1 if counts[None] or not cases else 0


if __name__ == "__main__":
    sys.exit(main())
