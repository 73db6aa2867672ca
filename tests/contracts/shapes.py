"""The shape of JSON: each key's full path, with the types that are found there.

>>> shape_of([{"runs": [{"id": 1, "reason": "Leak"}, {"id": 2, "reason": None}]}])
{'$': 'object', '$.runs': 'list', '$.runs[]': 'object', '$.runs[].id': 'int', '$.runs[].reason': 'null | str'}

`number` stands for both `int` and `float`. `absent` says that some of the objects lack the key.
"""

from collections import Counter, defaultdict

# In this order, as a bool is also an int.
TYPE_NAMES = {type(None): "null", bool: "bool", int: "int", float: "float", str: "str", list: "list", dict: "object"}
# Which sentences these lists hold, if any, may change from release to release.
LISTS_OF_SENTENCES = (".warnings", ".version_differences")
# The keys of this object come from the user's file.
FREE_KEYS = "$.facts"


def type_name(value):
    for kind, name in TYPE_NAMES.items():
        if isinstance(value, kind):
            return name
    return type(value).__name__


def shape_of(documents):
    """Return the one shape that covers all these documents."""
    types = defaultdict(set)
    object_counts, key_counts = Counter(), Counter()

    def visit(path, value):
        types[path].add(type_name(value))
        if isinstance(value, list):
            if path.endswith(LISTS_OF_SENTENCES):
                types[f"{path}[]"].add("str")
            for item in value:
                visit(f"{path}[]", item)
        elif isinstance(value, dict) and path == FREE_KEYS:
            for item in value.values():
                visit(f"{path}.*", item)
        elif isinstance(value, dict):
            object_counts[path] += 1
            for key, item in value.items():
                key_counts[path, key] += 1
                visit(f"{path}.{key}", item)

    for document in documents:
        visit("$", document)
    for (path, key), count in key_counts.items():
        if count < object_counts[path]:
            types[f"{path}.{key}"].add("absent")
    return {path: _joined(types[path]) for path in sorted(types)}


def _joined(names):
    if {"int", "float"} <= names:
        names = names - {"int", "float"} | {"number"}
    return " | ".join(sorted(names))


def _split(text):
    names = set(text.split(" | "))
    if "number" in names:
        return names - {"number"} | {"int", "float"}
    return names


def shape_changes(promised, current):
    """Return a sentence for each path that is gone or has another type. A new path is no change."""
    changes = []
    for path, types in promised.items():
        if path not in current:
            changes.append(f"{path} is gone.")
            continue
        before, now = _split(types), _split(current[path])
        lost_its_values = now <= {"null", "absent"} and now != before
        if lost_its_values or not now <= before:
            changes.append(f"{path} was {types}, and is now {current[path]}.")
    return changes


def unfilled_paths(shape):
    """Return the paths whose type is not known, because they were always null or an empty list."""
    empty_lists = [path for path, types in shape.items() if "list" in _split(types) and f"{path}[]" not in shape]
    return empty_lists + [path for path, types in shape.items() if _split(types) <= {"null", "absent"}]
