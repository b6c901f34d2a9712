"""Running the SDKs' tools, and the code that the manual shows."""

import re
import subprocess

from tests.support.checkout import ROOT


def run(*command, **options):
    return output(subprocess.run(command, capture_output=True, text=True, timeout=600, **options))


def output(done):
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def guide_code(language, page="api"):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / f"docs/{page}.md").read_text(encoding="utf-8"), re.DOTALL)
