"""What goes wrong around a run leaves earlier outputs whole, and nothing else behind."""
import os
import resource
import shutil
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path

from support import IS_SANITIZED, RELATA, relata

PAGES = """[module pages('devs')/]
[template public main(m : AtomicModel)]
[for (n | Sequence{1..3})][file ('deep/' + n.toString())][m.states.name/][/file][/for]
[/template]
"""
LOOSE = "[module loose('devs')/][template public main(m : AtomicModel)][m.name/][/template]"
COPY = """transformation copy(a : devs, b : devs) {
    top relation R {
        checkonly domain a s : State {};
        enforce domain b t : State { name = s.name };
    }
}"""
TO_FILES = [
    "transform copy.qvtr m.yaml -o out/m.xmi",
    "convert m.yaml -o out/m.yaml",
    "export powerdevs m.yaml -o out",
    "generate pages.mtl m.yaml -o out",
    "simulate m.yaml --states -o out/m.trace",
    "draw m.yaml -o out/m.dot",
]
TO_STANDARD_OUTPUT = [
    "transform copy.qvtr m.yaml", "convert m.yaml", "generate loose.mtl m.yaml",
    "simulate m.yaml --states", "query m.yaml name",
]


def can_trace():
    return bool(shutil.which("strace")) and subprocess.run(
        ["strace", "true"], capture_output=True).returncode == 0


def cap(kind, value):
    return lambda: resource.setrlimit(kind, (value, value))


class Faults(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.out = self.folder / "out"
        for name, text in {"pages.mtl": PAGES, "loose.mtl": LOOSE, "copy.qvtr": COPY}.items():
            (self.folder / name).write_text(text)
        self.write_model("first")

    def write_model(self, word, count=2):
        states = ", ".join(f"{word}{i}{'x' * 200}" for i in range(count))
        (self.folder / "m.yaml").write_text(
            "metamodel: devs\n"
            f"AtomicModel: {{name: m, initialState: {word}0{'x' * 200}, states: [{states}]}}")

    def outputs(self):
        return {path.relative_to(self.out): path.is_file() and path.read_bytes()
                for path in self.out.rglob("*")}

    def run_command(self, command, **options):
        return relata(*command.split(), cwd=self.folder, **options)

    def earlier_outputs(self, command, count=2):
        """Runs the command, and then changes the model, so that another run has work to do."""
        shutil.rmtree(self.out, ignore_errors=True)
        self.out.mkdir()
        self.write_model("first")
        self.run_command(command)
        self.write_model("second", count)
        return self.outputs()

    def trace(self, command, *options):
        # The leak checker needs ptrace for itself.
        environment = dict(os.environ, ASAN_OPTIONS="exitcode=99:detect_leaks=0")
        done = subprocess.run(
            ["strace", "-f", "-o", "calls", *options, RELATA, *command.split()],
            cwd=self.folder, env=environment, capture_output=True, text=True, timeout=120)
        return done, (self.folder / "calls").read_text()

    def test_a_file_that_cannot_grow(self):
        for command in TO_FILES:
            with self.subTest(command):
                earlier = self.earlier_outputs(command)
                done = self.run_command(command, status=2,
                                        preexec_fn=cap(resource.RLIMIT_FSIZE, 100))
                self.assertRegex(done.stderr, "cannot write 'out/.*': File too large")
                self.assertEqual(self.outputs(), earlier)

    def test_a_first_export_that_fails_leaves_no_folder(self):
        self.run_command("export powerdevs m.yaml -o out", status=2,
                         preexec_fn=cap(resource.RLIMIT_FSIZE, 100))
        self.assertFalse(self.out.exists())

    def test_a_full_standard_output(self):
        for command in TO_STANDARD_OUTPUT:
            with self.subTest(command), open("/dev/full", "w") as full:
                done = subprocess.run([RELATA, *command.split()], cwd=self.folder, stdout=full,
                                      stderr=subprocess.PIPE, text=True)
                self.assertEqual(done.returncode, 2)
                self.assertIn("No space left on device", done.stderr)

    def test_a_closed_pipe_ends_the_run_quietly(self):
        for command in TO_STANDARD_OUTPUT:
            with self.subTest(command):
                reader, writer = os.pipe()
                os.close(reader)
                done = subprocess.run([RELATA, *command.split()], cwd=self.folder, stdout=writer,
                                      stderr=subprocess.PIPE)
                os.close(writer)
                self.assertEqual((done.returncode, done.stderr), (-signal.SIGPIPE, b""))

    @unittest.skipUnless(can_trace(), "strace cannot run here")
    def test_a_disk_that_fills_at_the_last_file(self):
        earlier = self.earlier_outputs(TO_FILES[3])
        done, _ = self.trace(TO_FILES[3], "-e", "inject=linkat:error=ENOSPC:when=3")
        self.assertEqual(done.returncode, 2)
        self.assertIn("No space left on device", done.stderr)
        self.assertEqual(self.outputs(), earlier)

    @unittest.skipUnless(can_trace(), "strace cannot run here")
    def test_ctrl_c_leaves_all_old_or_all_new(self):
        for command in TO_FILES:
            for call in ("fchmod", "linkat"):  # as a temporary file is opened, and gets its name
                with self.subTest(command=command, call=call):
                    earlier = self.earlier_outputs(command)
                    done, _ = self.trace(command, "-e", f"inject={call}:signal=INT:when=1")
                    self.assertEqual(done.returncode, -signal.SIGINT)
                    left = self.outputs()
                    self.run_command(command)
                    self.assertIn(left, (earlier, self.outputs()))

    @unittest.skipIf(IS_SANITIZED, "AddressSanitizer cannot run under a cap on memory")
    def test_memory_that_runs_out_at_any_point(self):
        starts = (size for size in range(8 << 20, 1 << 30, 1 << 20) if subprocess.run(
            [RELATA, "--version"], capture_output=True,
            preexec_fn=cap(resource.RLIMIT_AS, size)).returncode == 0)
        least = next(starts) + (1 << 20)
        for command in TO_FILES:
            with self.subTest(command):
                earlier = self.earlier_outputs(command, count=3000)
                for size in range(least, 1 << 30, 1 << 20):
                    done = self.run_command(command, status=None,
                                            preexec_fn=cap(resource.RLIMIT_AS, size))
                    if done.returncode == 0:
                        break
                    self.assertIn("out of memory", done.stderr)
                    self.assertEqual(self.outputs(), earlier)
                self.assertGreater(size, least)

    @unittest.skipUnless(can_trace(), "strace cannot run here")
    def test_no_input_reaches_the_network_or_an_external_entity(self):
        far = "http://127.0.0.1:9"
        xsi = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
        root, end = f'<devs:AtomicModel xmlns:devs="urn:relata:devs:1" {xsi}', "</devs:AtomicModel>"
        user = f"{root}><name>&e;</name>{end}"
        inputs = {
            "dtd.xmi": f'<!DOCTYPE x SYSTEM "{far}/x.dtd">{root}/>',
            "entity.xmi": f'<!DOCTYPE x [<!ENTITY e SYSTEM "{far}/e">]>{user}',
            "file.xmi": f'<!DOCTYPE x [<!ENTITY e SYSTEM "private">]>{user}',
            "parameter.xmi": f'<!DOCTYPE x [<!ENTITY % p SYSTEM "private">%p;]>{root}/>',
            "include.xmi": f'{root}><i:include xmlns:i="http://www.w3.org/2001/XInclude" '
                           f'href="private" parse="text"/>{end}',
            "reference.xmi": f'{root}><initialState href="{far}/m.xmi#s"/>{end}',
            "schema.xmi": f'<a:A xmlns:a="urn:a" {xsi} xsi:schemaLocation="urn:a {far}/a.ecore"/>',
            "metamodel.yaml": f"metamodel: {far}/a.ecore\nA: {{}}",
            "include.puml": f"@startuml\n!include {far}/a.puml\n[*] --> A\n@enduml",
            "import.qvtr": f"import '{far}/a.ecore'; import '{far}/a.qvtr';"
                           "transformation t(a : a) {}",
            "module.mtl": f"[module m('{far}/a.ecore')/]",
        }
        (self.folder / "private").write_text("private")
        for name, text in inputs.items():
            with self.subTest(name):
                (self.folder / name).write_text(text)
                command = "lint" if name.endswith((".qvtr", ".mtl")) else "convert"
                done, calls = self.trace(f"{command} {name}", "-e", "trace=%network,%file")
                self.assertIn(done.returncode, (0, 1, 2))
                self.assertRegex(calls, f'open.*"{name}"')
                self.assertNotRegex(calls, r'socket\(|connect\(|open.*private"')


if __name__ == "__main__":
    unittest.main()
