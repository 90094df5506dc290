"""From a save of the colonial to its plan and check redrawn in Chromium, with the last simulation still running."""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from bracewise.examples import EXAMPLES

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from browser import driven  # noqa: E402

SAVES, TARGET_S = 10, 1.0

if __name__ == "__main__":
    failing = (EXAMPLES / "colonial.toml").read_text()
    texts = {"true": failing.replace("{ at = 0, length = 8 }", "{ at = 0, length = 12 }"), "false": failing}
    with tempfile.TemporaryDirectory() as folder, driven() as page:
        shutil.copy(EXAMPLES / "pennsylvania-annual-maxima.csv", folder)
        (study := Path(folder, "colonial.toml")).write_text(failing)
        command = [sys.executable, "-m", "bracewise", "preview", study, "--port", "0", "--no-open"]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
            try:
                page.goto(server.stdout.readline())
                page.wait_for_selector("#verdict .headline", timeout=300_000)
                seconds = []
                for save in range(SAVES):
                    passes = "false" if save % 2 else "true"
                    start = time.perf_counter()
                    study.write_text(texts[passes])
                    # The plan is put in with the check. An observer is told at once, where Playwright would poll.
                    page.evaluate(
                        """passes => new Promise(done => {
                            const check = document.getElementById("check");
                            const look = () => check.dataset.passes === passes && requestAnimationFrame(() => done());
                            new MutationObserver(look).observe(check, { attributes: true });
                            look();
                        })""",
                        passes,
                    )
                    seconds.append(time.perf_counter() - start)
                    time.sleep(0.5 + 0.1 * save)
            finally:
                server.kill()
    for name, value in (("median", statistics.median(seconds)), ("slowest", max(seconds))):
        print(f"{name} of {SAVES} saves: {value:.2f} s, {value / TARGET_S:.2f} of the {TARGET_S:g} s target")
