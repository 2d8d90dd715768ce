"""Cases on their way to the solver and back. Only the solver checks them."""

import json
import os
import re
from typing import Any, Mapping, Optional, Union

import yaml

from shtc.errors import BadInput

PathLike = Union[str, "os.PathLike[str]"]
Case = Union[Mapping[str, Any], PathLike]
Overrides = Optional[Mapping[str, Any]]  # by dotted key, as for --set; None removes one

STDIN = "/dev/stdin"  # the name of a case that is a dict
DEFAULT_OUTPUT = "out/case"


def plain(value: Any, key: str, anchors: bool) -> Any:
    """Without NumPy's types. For a dict, `anchors` makes its datasets' paths absolute."""
    if isinstance(value, Mapping):
        return {str(name): plain(item, f"{key}.{name}", anchors) for name, item in value.items()}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, (list, tuple, range)):
        return [plain(item, key, anchors) for item in value]
    if isinstance(value, (str, os.PathLike)):
        text, parts = os.fspath(value), key.lower().strip(".").split(".")
        is_path = anchors and len(parts) > 2 and parts[-1] == "file"
        return os.path.abspath(os.path.expanduser(text)) if is_path else text
    if value is None or isinstance(value, (int, float)):
        return value
    raise BadInput(f"{key.strip('.')}: a case cannot hold a {type(value).__name__}; give a number, "
                   "a list, or a formula as a string")


def path_and_text(case: Case) -> tuple[str, Optional[str]]:
    """There is a text only for a dict. JSON is YAML too."""
    if not isinstance(case, Mapping):
        path = os.fspath(case)
        return os.path.join(".", path) if path.startswith("-") else path, None
    return STDIN, json.dumps(plain(case, "", True), ensure_ascii=False, indent=1)


def settings(case: Case, overrides: Overrides) -> list[str]:
    if not isinstance(overrides or {}, Mapping):
        raise BadInput("overrides are a dict of dotted keys, such as {'time.end': 2}")
    anchors = isinstance(case, Mapping)
    return [f"{key}={json.dumps(plain(value, key, anchors), ensure_ascii=False)}"
            for key, value in (overrides or {}).items()]


def folder(case: Case, overrides: Overrides, output: Optional[PathLike]) -> Optional[str]:
    """What replaces output.directory, if anything. A dict has no name to take a default from."""
    if output is not None:
        return os.fspath(output)
    if not isinstance(case, Mapping):
        return None
    given = {"output": case.get("output"), **(overrides or {})}
    section = given["output"] if isinstance(given["output"], Mapping) else {}
    return None if given.get("output.directory", section.get("directory")) else DEFAULT_OUTPUT


def without_line(message: str) -> str:
    """The user has never seen the text that a dict became."""
    return re.sub(rf"{STDIN}(:\d+)*: ", "", message)


def value_of(node: yaml.Node) -> Any:
    """PyYAML's own rules would take 1e-05 for text, and a probe named `on` for a truth value."""
    if isinstance(node, yaml.MappingNode):
        return {key.value: value_of(item) for key, item in node.value}
    if isinstance(node, yaml.SequenceNode):
        return [value_of(item) for item in node.value]
    try:
        return node.value if getattr(node, "style") else json.loads(node.value)
    except ValueError:
        return node.value


def parse(text: str) -> dict[str, Any]:
    """A case as the solver has written it. Raises ValueError for another text."""
    try:
        root = yaml.compose(text, yaml.BaseLoader)
    except yaml.YAMLError as error:
        raise ValueError(str(error)) from error
    if not isinstance(root, yaml.MappingNode):
        raise ValueError("it is not a case")
    return value_of(root)


def sides(case: Mapping[str, Any]) -> list[list[str]]:
    """The low and the high boundary of each axis, from a case that the solver has written."""
    return [entry if isinstance(entry, list) else [entry, entry]
            for entry in case["grid"]["boundary"]]
