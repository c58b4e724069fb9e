"""The editor's grammars, run by the tokeniser that VS Code uses."""
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from support import ROOT

PACKAGES = ROOT / "build/textmate"
WANTED = ["vscode-textmate@9.1.0", "vscode-oniguruma@2.0.1"]

# The extension, a text, and the scope that each of some of its tokens must have.
CASES = [
    (".qvtr", "import 'a.ecore';\ntransformation t(a : A) extends u { key B { opposite(A::b) }; }",
     {"import": "keyword.other", "a.ecore": "string", "transformation": "storage.type",
      "t": "entity.name.function", "extends": "keyword", "key": "keyword", "opposite": "keyword",
      "B": "entity.name.type"}),
    (".qvt", "top relation Año { checkonly domain m x : C {}; when { R(x); } where\n{ 1.5e3; }}",
     {"top": "storage.modifier", "Año": "entity.name.function", "checkonly": "storage.modifier",
      "domain": "keyword", "when": "keyword.control", "where": "keyword.control",
      "R": "entity.name.function", "1.5e3": "constant.numeric"}),
    (".qvtr", "x : C { key = e.domain and _'when' } -- relation R\n/* top\nlevel */ 'it\\'s -- a'",
     {"{ key": "source.qvtr", "domain": "variable.other.property", "and": "keyword.operator",
      "_'when'": "variable.other.quoted", "-- relation R": "comment", "level": "comment",
      "\\'": "constant.character.escape", "s -- a": "string"}),
    (".qvtr", "query f() : Set(Integer) { if null then Set{1..last} else s->size() endif }",
     {"query": "storage.type", "Integer": "support.type", "if": "keyword.control",
      "null": "constant.language", "..": "keyword.operator", "last}": "source.qvtr",
      "size": "entity.name.function"}),
    (".mtl", "[template private t(a : A[?]) post(trim())]\nit's -- text\n[/template]",
     {"template": "storage.type", "private": "storage.modifier", "t": "entity.name.function",
      "post": "keyword", "it's -- text": "text.mofm2t"}),
    (".mtl", "[for (x | s) separator(']')]['['/]if[x.name/][else][/for]",
     {"for": "keyword.control", "separator": "keyword", "if": "text.mofm2t",
      "name": "variable.other.property", "/]": "punctuation", "else": "keyword.control"}),
    (".mtl", "[comment @main/]a[comment]\n[b/]\n[/comment]c[** d */]e",
     {"@main": "storage.modifier", "a": "text", "[b/]": "comment", "c": "text", "d": "comment",
      "e": "text"}),
]


def tokenise(files):
    output = subprocess.check_output(
        ["node", Path(__file__).with_name("grammars_tokens.js"), ROOT / "editors/vscode", *files],
        env={**os.environ, "NODE_PATH": str(PACKAGES / "node_modules")})
    return json.loads(output)


def faults_in_cases():
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{number}{case[0]}") for number, case in enumerate(CASES)]
        for file, (_, text, _) in zip(files, CASES):
            file.write_text(text, encoding="utf-8")
        results = tokenise(files)
    for (_, text, expected), result in zip(CASES, results):
        for token, wanted in expected.items():
            scopes = [scope for seen, scope in result["tokens"] if seen == token]
            if not scopes or not all(scope.startswith(wanted) for scope in scopes):
                yield f"{text!r}: {token!r} is {scopes}, not {wanted}"


def main():
    if not shutil.which("node") or not shutil.which("npm"):
        print("skipped everything: this needs node and npm")
        return 0
    if not (PACKAGES / "node_modules/vscode-textmate").exists() and subprocess.run(
            ["npm", "install", "--silent", "--ignore-scripts", "--prefix", PACKAGES, *WANTED]
    ).returncode:
        print(f"skipped everything: npm could not install {' and '.join(WANTED)}")
        return 0
    files = sorted(file for folder in ("rules", "codegen", "examples", "bench")
                   for file in (ROOT / folder).rglob("*")
                   if file.suffix in (".qvtr", ".qvt", ".mtl"))
    faults = list(faults_in_cases())
    faults += [f"{file}: a string, comment or tag is still open at the end"
               for file, result in zip(files, tokenise(files)) if not result["closed"]]
    print(*faults, f"{sum(len(case[2]) for case in CASES)} scopes and {len(files)} whole files: "
          f"{len(faults)} faults; skipped nothing", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
