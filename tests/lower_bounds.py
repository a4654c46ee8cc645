"""Print the requirements for `make lower-bounds`: each library at its lower bound, and test tools.

The argument names the extras to include, such as dask,torch.
"""

import re
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
TEST_TOOLS = ("hypothesis", "Markdown", "psutil", "pytest", "pytest-xdist", "setuptools")

project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
extras = [name for argument in sys.argv[1:] for name in argument.split(",")]
optional = [line for name in extras for line in project["optional-dependencies"][name]]
for requirement in project["dependencies"] + optional:
    print(re.sub(r"^([^;>]+)>=([^,;]+)[^;]*", r"\1==\2", requirement))
for pin in (ROOT / "requirements.txt").read_text("utf-8").splitlines():
    if pin.partition("==")[0] in TEST_TOOLS:
        print(pin)
