"""The reference, the gallery, the JSON Schema, the man page and the completion."""

import json
import re
import subprocess
import sys
import tomllib

import jsonschema
import pytest
from test_configs import SHIPPED

from program import CHYLE, ROOT, RUBBER_BAND, chyle


def validator_of(*flags):
    schema = json.loads(chyle("schema", *flags).stdout)
    jsonschema.Draft7Validator.check_schema(schema)
    return jsonschema.Draft7Validator(schema)


@pytest.fixture(scope="module")
def validator():
    return validator_of()


def test_nothing_is_stale():
    command = [sys.executable, ROOT / "tools/generate-docs", "--check"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_every_config_has_its_picture():
    named = set(re.findall(r"\(gallery/(.*)\)", (ROOT / "docs/gallery.md").read_text()))
    drawn = {picture.name for picture in (ROOT / "docs/gallery").iterdir()}
    assert (
        named == drawn
    ), "Run tools/draw-gallery, and delete the pictures of configs that are gone."


def test_the_schema_takes_every_shipped_config(validator):
    solid = validator_of("--3d")
    for config in (tomllib.loads(file.read_text()) for file in SHIPPED):
        is_3d = len(config.get("domain", {}).get("size", [])) == 3
        (solid if is_3d else validator).validate(config)


@pytest.mark.parametrize(
    "right, wrong",
    [
        ("stiffness", "stifness"),
        ("[domain]", "[domian]"),
        ("density = 1", "density = -1"),
        ("density = 1", 'precision = "half"'),
        ("size = [1, 1]", "size = [1, 1, 1]"),
        ('on = "band"', "on = true"),
    ],
)
def test_the_schema_refuses_a_slip(validator, right, wrong):
    assert not validator.is_valid(tomllib.loads(RUBBER_BAND.read_text().replace(right, wrong)))


def test_the_man_page_renders_without_a_warning():
    command = ["groff", "-man", "-ww", "-Tascii", "-P-cbou", ROOT / "share/chyle.1"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stderr == ""
    assert "--plugin-path DIR" in done.stdout


@pytest.mark.parametrize(
    "typed, offered",
    [
        ("ne", ["new-plugin"]),
        ("run --p", ["--plugin-path"]),
        ("new-plugin demo --kind st", ["structure", "stepper"]),
        ("plugins spa", ["sparse_projection"]),
        ("run conf", []),  # bash then offers files
    ],
)
def test_bash_completes(typed, offered):
    script = (
        'source "$1"; COMP_WORDS=("${@:2}"); COMP_CWORD=$(($# - 2)); _chyle; echo "${COMPREPLY[@]}"'
    )
    command = ["bash", "-c", script, "bash", ROOT / "share/completion.bash", CHYLE, *typed.split()]
    assert subprocess.check_output(command, text=True).split() == offered
