import re
import sys
import tomllib
from importlib.metadata import packages_distributions

from scripts.floors import ROOT, constraints, name_of

DECLARED = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
IMPORT = re.compile(
    r"^ *(?:from (\w+)[\w.]* import |import (\w+)[\w.]*(?: as \w+)?$)", re.MULTILINE
)


def test_what_is_declared_is_what_the_source_imports():
    source = "\n".join(path.read_text() for path in (ROOT / "src").rglob("*.py"))
    modules = {one or other for one, other in IMPORT.findall(source)}
    modules -= {*sys.stdlib_module_names, "ccgd"}
    providers = packages_distributions()
    imported = {name_of(providers[module][0]) for module in modules}
    assert set(map(name_of, DECLARED)) == imported | {"tzdata"}


def test_the_floors_pin_each_package_once():
    pins = constraints()
    assert len(set(map(name_of, pins))) == len(pins)
    (typer,) = (each for each in DECLARED if name_of(each) == "typer")
    assert typer.replace(">=", "==") in pins
