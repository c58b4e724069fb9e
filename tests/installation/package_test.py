"""An installation that was moved, and the Debian package, each work outside the checkout."""
import re
import shlex
import shutil
import unittest

from installed import TRACE, InstalledCase
from support import RELATA, ROOT

BUILD = RELATA.parent
EMBED_OUTPUT = TRACE + "tea: 7.5\ncake: 8.0\n"

# A host with a decimal comma, which finds the library by a relative path and then leaves.
AWKWARD_HOST = r"""
#include <clocale>
#include <cstdio>
#include <relata.h>
#include <unistd.h>

static bool hear(void *, double time, const char *, const char *event, const char *) {
    return std::printf("%g %s\n", time, event) > 0;
}

int main(int, char **words) {
    if (!std::setlocale(LC_ALL, "") || chdir(words[1]) != 0)
        return 3;
    Relata *relata = relata_new();
    int status = relata_simulate(relata_load_model(relata, "atm.uml"), "atm.events", 200, hear, 0);
    std::fputs(relata_messages(relata), stderr);
    std::printf("%g\n", 0.5);
    return status;
}
"""
COMMA_LOCALE = 'LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n'


class MovedTest(InstalledCase):
    def setUp(self):
        super().setUp()
        self.call("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        self.prefix = (self.folder / "first").rename(self.folder / "moved")
        self.examples = self.prefix / "share/doc/relata/examples"
        self.library = next(self.prefix.rglob("librelata.so"))

    def flags(self):
        return shlex.split(self.call("pkg-config", "--cflags", "--libs", "relata",
                                     PKG_CONFIG_PATH=str(self.library.parent / "pkgconfig")))

    def test_main_job_through_a_link(self):
        link = self.folder / "relata"
        link.symlink_to(self.prefix / "bin/relata")
        self.assert_main_job_runs(link, self.examples)

    def test_data_is_the_installation_s_own(self):
        for folder in ("metamodels", "rules", "codegen"):
            self.call("diff", "-r", "-x", "__pycache__", ROOT / folder,
                      self.prefix / "share/relata" / folder)
        (self.prefix / "share/relata/rules/uml2devs.qvtr").rename(
            self.prefix / "share/relata/rules/renamed.qvtr")
        self.call(self.prefix / "bin/relata", "lint", "renamed", "--syntax-only")

    def test_exports_are_the_header_s_functions(self):
        header = re.sub("//.*", "", (self.prefix / "include/relata.h").read_text())
        symbols = self.call("nm", "--dynamic", "--defined-only", self.library).split()[2::3]
        self.assertEqual(sorted(symbols), sorted(re.findall(r"\b(relata_\w+)\(", header)))
        self.assertIn("relata_transform", symbols)

    def test_example_builds_with_pkg_config(self):
        self.call("cc", "-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror",
                  self.examples / "embed/embed.c", *self.flags(), "-o", "embed")
        output = self.call("./embed", self.examples, LD_LIBRARY_PATH=str(self.library.parent))
        self.assertEqual(output, EMBED_OUTPUT)

    def test_example_builds_with_cmake(self):
        self.call("cmake", "-S", self.examples / "embed", "-B", "embed",
                  f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.call("cmake", "--build", "embed")
        self.assertEqual(self.call("embed/embed", self.examples), EMBED_OUTPUT)

    def test_cpp_host_with_its_own_locale_and_folder(self):
        (self.folder / "host.cpp").write_text(AWKWARD_HOST)
        (self.folder / "comma.txt").write_text(COMMA_LOCALE)
        self.call("c++", "host.cpp", *self.flags(), "-o", "host")
        # localedef warns, and exits with 1, about the categories that are left out.
        self.call("sh", "-c", "localedef -c -i ./comma.txt ./comma; test -f comma/LC_NUMERIC")
        output = self.call("./host", self.examples / "atm", LOCPATH=str(self.folder), LC_ALL="",
                           LANG="C", LC_NUMERIC="comma",
                           LD_LIBRARY_PATH=str(self.library.parent.relative_to(self.folder)))
        self.assertEqual(output, TRACE.replace(".", ",") + "0,5\n")

    def test_manual_page_has_every_command_and_option(self):
        page = (self.prefix / "share/man/man1/relata.1").read_text().replace("\\-", "-")
        sections = dict(re.findall(r"(?s)\n\.SS (\w+)(.*?)(?=\n\.S[SH] )", page))
        self.assertEqual(set(sections), {file.stem.removeprefix("command_")
                                         for file in (ROOT / "engine/cli").glob("command_*.c")})
        for name, section in sections.items():
            listed = re.split("\nOptions:|\nExamples:", self.call(RELATA, name, "--help"))[1]
            self.assertEqual(re.findall(r"\.TP\n.*?(--[\w-]+)", section),
                             re.findall(r"(?m)^(?:  -., | {6})(--[\w-]+)", listed))


@unittest.skipUnless(shutil.which("dpkg-shlibdeps") and shutil.which("file"),
                     "making the package needs dpkg-dev and file")
class DebianTest(InstalledCase):
    def test_package(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder / "made")
        package, = (self.folder / "made").glob("relata_*.deb")
        depends = self.call("dpkg-deb", "--field", package, "Depends")
        for library in ("libc6", "libxml2", "libyaml", "libutf8proc", "libpcre2"):
            self.assertIn(library, depends)
        self.assertEqual(self.call("dpkg-deb", "--field", package, "Recommends"), "graphviz\n")
        self.call("dpkg-deb", "--extract", package, "root")
        prefix = self.folder / "root/usr"
        for name in ("relata.1", "relata.h", "librelata.so.0", "relata.pc", "relata-config.cmake",
                     "bash-completion/completions/relata", "vscode/package.json", "tutorial.md"):
            self.assertTrue(list(prefix.rglob(name)), name)
        self.assert_main_job_runs(prefix / "bin/relata", prefix / "share/doc/relata/examples")


if __name__ == "__main__":
    unittest.main()
