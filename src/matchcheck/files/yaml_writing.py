"""Documents as YAML text that is short, and that any YAML reader reads alike."""

from __future__ import annotations

import re
import uuid
from functools import cache
from typing import Any

import yaml

_Dumper: Any = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
_LONG = 50
_SIMPLE = re.compile(r"[\w .-]{1,100}")


def yaml_text(document: Any) -> str:
    """Block style for the top two levels, and one line for each entry below them."""
    representer = _Representer()
    node = representer.represent_data(document)
    level = [node]
    for _ in range(2):
        mappings = [one for one in level if isinstance(one, yaml.MappingNode)]
        for mapping in mappings:
            mapping.flow_style = False
        level = [value for mapping in mappings for _, value in mapping.value]
    return re.sub(rf"{representer.stem}(\d+)", lambda k: representer.aside[int(k[1])], _text(node))


def _text(node: yaml.Node) -> str:
    return str(yaml.serialize(node, Dumper=_Dumper, allow_unicode=True, width=1 << 20))


class _Representer(yaml.representer.SafeRepresenter):
    """Long lists of ids and tables of weights are joined by hand, which is ten times quicker."""

    def __init__(self) -> None:
        super().__init__(default_flow_style=True, sort_keys=False)
        self.stem = f"list{uuid.uuid4().hex}_"
        self.aside: list[str] = []
        self._spelt = cache(self._spell)

    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_str(self, data: str) -> yaml.ScalarNode:
        # Ids such as 12 read back the same without quotes, in any YAML reader.
        if data.isascii() and data.isdigit() and (data == "0" or data[0] != "0"):
            return self.represent_scalar("tag:yaml.org,2002:int", data)
        return super().represent_str(data)

    def represent_ids(self, data: list[Any]) -> yaml.Node:
        ids = self._ids(data)
        return self._set_aside(f"[{', '.join(ids)}]") if ids else self.represent_list(data)

    def represent_weights(self, data: dict[Any, Any]) -> yaml.Node:
        ids = self._ids(data) if set(map(type, data.values())) == {float} else []
        if not ids:
            return self.represent_dict(data)
        pairs = zip(ids, map(self.represent_float, data.values()), strict=True)
        return self._set_aside("{" + ", ".join(f"{i}: {node.value}" for i, node in pairs) + "}")

    def _ids(self, items: Any) -> list[str]:
        """As the library would write them. Empty unless they are many, and all simple."""
        if len(items) < _LONG or set(map(type, items)) != {str}:
            return []
        ids = list(map(self._spelt, items))
        return ids if all(ids) else []

    def _spell(self, name: str) -> str:
        return _text(self.represent_list([name]))[1:-2] if _SIMPLE.fullmatch(name) else ""

    def _set_aside(self, text: str) -> yaml.Node:
        self.aside.append(text)
        return self.represent_str(f"{self.stem}{len(self.aside) - 1}")


_Representer.add_representer(str, _Representer.represent_str)
_Representer.add_representer(list, _Representer.represent_ids)
_Representer.add_representer(dict, _Representer.represent_weights)
