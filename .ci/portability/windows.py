"""What is different on Windows, under wine.

python3 windows.py DEMO PROGRAM HOLD_OPEN
"""

import os
import shutil
import subprocess
import sys
import unittest
from pathlib import Path

DEMO, PROGRAM, HOLD_OPEN = map(Path, sys.argv[1:])
FOLDER = Path(os.environ["WINEPREFIX"], "drive_c", "Données de Zoë")
ON_WINDOWS = "C:\\Données de Zoë"


def spadec(*arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["wine", PROGRAM, *arguments], cwd=FOLDER, capture_output=True, text=True, check=False)


class Windows(unittest.TestCase):
    def setUp(self) -> None:
        shutil.rmtree(FOLDER, ignore_errors=True)
        shutil.copytree(DEMO / "phantoms", FOLDER / "clichés")

    def test_backslashes_drive_letters_and_accents(self) -> None:
        rows = [
            f"P{j:02},clichés\\P{j:02}_image.nii.gz,{ON_WINDOWS}\\clichés\\P{j:02}_mask.nii.gz" for j in range(1, 31)
        ]
        # As Excel saves it.
        (FOLDER / "étude.csv").write_bytes("\r\n".join(["patient,Image,Mask", *rows]).encode("cp1252"))
        done = spadec("fit", f"{ON_WINDOWS}\\étude.csv", "-o", f"{ON_WINDOWS}\\modèle\\", "--frame", "lesion")
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual((FOLDER / "modèle/model.spadec").read_bytes(), (DEMO / "lesion/model.spadec").read_bytes())

    def test_an_open_output_is_named_and_nothing_is_lost(self) -> None:
        fit = ("fit", "clichés\\cohort.csv", "-o", "out", "--frame", "lesion")

        def contents() -> dict[str, bytes]:
            return {path.name: path.read_bytes() for path in (FOLDER / "out").iterdir()}

        self.assertEqual(spadec(*fit).returncode, 0)
        before = contents()
        hold = ["wine", str(HOLD_OPEN), "out\\features.csv"]
        with subprocess.Popen(hold, cwd=FOLDER, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as holder:
            self.assertEqual(holder.stdout and holder.stdout.readline(), "open\n")
            done = spadec(*fit, "--window", "roi")
        self.assertEqual(done.returncode, 1)
        self.assertIn("features.csv: it is open in another program", done.stderr)
        self.assertEqual(contents(), before)
        self.assertEqual(spadec(*fit, "--window", "roi").returncode, 0)
        self.assertNotEqual(contents()["model.spadec"], before["model.spadec"])

    def test_the_memory_limit(self) -> None:
        done = spadec("fit", "clichés\\cohort.csv", "-o", "out", "--memory-limit", "1M")
        self.assertEqual(done.returncode, 1)
        self.assertIn("--memory-limit", done.stderr)

    def test_the_limit_is_the_free_memory_by_default(self) -> None:
        rows = (f"{j},{x},{(x * j) % 7}\n" for j in (1, 2, 3) for x in range(200_000))
        (FOLDER / "long.csv").write_text("patient,x,value\n" + "".join(rows))
        done = spadec("fit", "long.csv", "-o", "out", "--basis-size", "100000", "--control-points", "200000")
        self.assertEqual(done.returncode, 1)
        self.assertIn("--memory-limit", done.stderr)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1], verbosity=2)
