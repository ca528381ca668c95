"""Which copy of a dependency cmake/FindOrBuild.cmake takes. Usage: choice_test.py CMAKE GENERATOR

Every copy is a local folder, and so is the repository that is downloaded from.
"""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PACKAGE_FILE = """add_library(widget::widget INTERFACE IMPORTED)
target_include_directories(widget::widget INTERFACE {})
"""


class ChoiceTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory(suffix=" a b")
        cls.addClassCleanup(scratch.cleanup)
        cls.root = Path(scratch.name)
        cls.build = cls.root / "build"  # Shared, so that the compiler is examined once.

    def source(self, name, function="oldName"):
        folder = self.root / name
        (folder / "include/widget").mkdir(parents=True, exist_ok=True)
        header = f'#define COPY "{name}"\ninline int {function}() {{ return 0; }}\n'
        (folder / "include/widget/widget.h").write_text(header)
        return folder

    def installed(self, name, function="oldName"):
        prefix = self.source(name, function)
        (prefix / "widget-config.cmake").write_text(PACKAGE_FILE.format(f'"{prefix}/include"'))
        return prefix

    def configure(self, **variables):
        settings = {"CMAKE_PREFIX_PATH": "", "FETCHCONTENT_SOURCE_DIR_WIDGET": "", "HOT8_SOURCES": self.root / "none",
                    "FETCHCONTENT_FULLY_DISCONNECTED": "OFF", "REPOSITORY": self.root / "none", "NEED": "", **variables}
        done = subprocess.run([CMAKE, "-S", Path(__file__).parent / "project", "-B", self.build, "-G", GENERATOR,
                               "-U*widget*", *(f"-D{name}={value}" for name, value in settings.items())],
                              capture_output=True, text=True)
        return done.returncode, " ".join((done.stdout + done.stderr).split())

    def chosen(self, **variables):
        status, log = self.configure(**variables)
        self.assertEqual(status, 0, log)
        subprocess.run([CMAKE, "--build", self.build], check=True, stdout=subprocess.DEVNULL)
        return subprocess.check_output([self.build / "which"], text=True).strip()

    def test_an_installed_copy_that_suits_comes_before_the_sources(self):
        self.source("sources/widget")
        self.assertEqual(self.chosen(CMAKE_PREFIX_PATH=self.installed("old"),
                                     HOT8_SOURCES=self.root / "sources"), "old")

    def test_a_renamed_api_is_refused_and_its_headers_are_not_used(self):
        self.source("sources/widget")
        self.assertEqual(self.chosen(CMAKE_PREFIX_PATH=self.installed("new", "new_name"),
                                     HOT8_SOURCES=self.root / "sources"), "sources/widget")

    def test_the_search_goes_on_past_a_refused_copy(self):
        prefixes = f"{self.installed('new', 'new_name')};{self.installed('old')}"
        self.assertEqual(self.chosen(CMAKE_PREFIX_PATH=prefixes), "old")

    def test_a_given_folder_comes_first_and_is_checked(self):
        self.assertEqual(self.chosen(CMAKE_PREFIX_PATH=self.installed("old"),
                                     FETCHCONTENT_SOURCE_DIR_WIDGET=self.source("given")), "given")
        status, log = self.configure(FETCHCONTENT_SOURCE_DIR_WIDGET=self.root)
        self.assertNotEqual(status, 0)
        self.assertIn("holds no include/widget/widget.h", log)

    def test_the_pinned_revision_is_the_last_resort(self):
        for need, fails in [("", True), ("OPTIONAL", False)]:
            status, log = self.configure(NEED=need)
            self.assertEqual(status != 0, fails)
            self.assertIn("-DFETCHCONTENT_SOURCE_DIR_WIDGET=FOLDER", log)

        repository = self.source("pinned")
        git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.org"]
        for words in ["init -q", "add .", "commit -qm first", "tag v1", "rm -qr include", "commit -qm later"]:
            subprocess.run([*git, *words.split()], check=True)
        self.assertIn("DISCONNECTED is on", self.configure(REPOSITORY=repository, FETCHCONTENT_FULLY_DISCONNECTED=1)[1])
        self.assertEqual(self.chosen(REPOSITORY=repository), "pinned")


if __name__ == "__main__":
    CMAKE, GENERATOR = sys.argv[1:3]
    unittest.main(argv=sys.argv[:1])
