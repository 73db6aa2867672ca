"""What is stored reads back as it was written, or is reported as damage. It never changes its meaning."""

import json
from collections import defaultdict

import pytest

from lab.records.errors import UnreadableError
from lab.records.formats.bench import StoredBenchResult
from lab.records.formats.certificate import StoredCertificate, StoredSummary
from lab.records.formats.curves import _Curves, pack_curves, unpack_curves
from lab.records.formats.order import StoredOrder
from lab.records.formats.plate import StoredPlate
from lab.records.formats.rig_check import StoredRigCheck
from lab.records.formats.run import StoredConditions, StoredPoint
from tests.lab.records.full_record import RELEASED, build_record, contents, rewrite_chain, thawed, unguarded

# Each column of JSON, with its type and the header that a new row gets.
COLUMNS = {
    ("points", "point"): (StoredPoint, "point", 2),
    ("corrections", "point"): (StoredPoint, "point", 2),
    ("points_read_again", "point"): (StoredPoint, "point", 2),
    ("rereadings", "point"): (StoredPoint, "point", 2),
    ("rereadings", "corrected"): (StoredPoint, "point", 2),
    ("runs", "context"): (StoredConditions, "conditions", 1),
    ("rig_checks", "context"): (StoredConditions, "conditions", 1),
    ("rig_checks", "result"): (StoredRigCheck, "rig check", 2),
    ("plates", "plate"): (StoredPlate, "plate", 2),
    ("orders", "content"): (StoredOrder, "order", 1),
    ("production_tests", "result"): (StoredBenchResult, "production test", 2),
    ("certificates", "frozen"): (StoredCertificate, "certificate", 3),
    ("certified_curves", "summary"): (StoredSummary, "certificate summary", 2),
    ("certified_curves", "curves"): (_Curves, "rated curves", 1),
}
# These hold mappings and not records, so that any key may be absent.
MAPPINGS = {
    "declared",
    "set_ranges",
    "designs",
    "areas",
    "test",
    "k",
    "deviations",
    "flows",
    "services",
    "duties",
    "required",
    "point_ids",
    "instruments",
}


@pytest.fixture(scope="module", params=RELEASED)
def kept(request, tmp_path_factory):
    return contents(thawed(request.param, tmp_path_factory.mktemp("kept") / "lab.db"))


def json_columns(tables):
    """Return the JSON objects in each column that has any."""
    texts = defaultdict(list)
    for table, rows in tables.items():
        for row in rows:
            for column, value in row.items():
                if isinstance(value, str) and value.startswith("{"):
                    texts[table, column].append(value)
    return texts


def records_in(value, path=()):
    """Yield each record in some JSON with its path, in which the items of a list are not told apart."""
    if isinstance(value, list):
        for item in value:
            yield from records_in(item, path)
    elif isinstance(value, dict):
        is_mapping = path and path[-1] in MAPPINGS and "serial" not in value
        if not is_mapping:
            yield path, value
        for key, item in value.items():
            yield from records_in(item, (*path, key))


def is_refused(stored_type, keys):
    try:
        stored_type.parse(json.dumps(keys))
    except UnreadableError:
        return True
    return False


def test_every_stored_value_parses_and_is_the_same_when_stored_again(kept):
    for place, texts in json_columns(kept).items():
        stored_type = COLUMNS[place][0]
        for text in texts:
            stored = stored_type.parse(text)
            assert stored_type.parse(stored.text()) == stored
            if stored_type is not _Curves:
                assert stored_type.of(stored.value()) == stored
                assert stored_type.of(stored.value()).value() == stored.value()
    for row in kept.get("certified_curves", []):
        text, numbers = pack_curves(unpack_curves(row["curves"], row["numbers"]))
        assert (_Curves.parse(text), numbers) == (_Curves.parse(row["curves"]), row["numbers"])


def test_new_rows_carry_their_kind_and_version(ventlab, tmp_path):
    build_record(ventlab, tmp_path)
    tables = contents(tmp_path / "lab.db")
    stored_as_1_0 = {tables["points"][0]["entry"], tables["corrections"][0]["entry"]}
    for name in ("points", "corrections"):
        tables[name] = [row for row in tables[name] if row["entry"] not in stored_as_1_0]
    columns = json_columns(tables)
    assert columns.keys() == COLUMNS.keys()
    for place, (_, kind, version) in COLUMNS.items():
        assert all(json.loads(text)["format"] == {"kind": kind, "version": version} for text in columns[place])


def test_a_renamed_missing_or_extra_key_is_refused_at_any_depth(kept):
    tried = set()
    for place, texts in json_columns(kept).items():
        stored_type = COLUMNS[place][0]
        for keys in map(json.loads, sorted(texts, key=len)):
            for path, record in list(records_in(keys)):
                shape = (stored_type, path, tuple(sorted(record)))
                if shape in tried or path == ("format",):
                    continue
                tried.add(shape)
                for key in record.keys() - {"format"}:
                    value = record.pop(key)
                    assert is_refused(stored_type, keys), (place, path, key)
                    record["renamed"] = value
                    assert is_refused(stored_type, keys), (place, path, key)
                    record[key] = record.pop("renamed")
                record["extra"] = 1
                assert is_refused(stored_type, keys), (place, path)
                del record["extra"]
            assert not is_refused(stored_type, keys)


def test_a_wrong_kind_or_an_unknown_version_is_refused(kept):
    for place, texts in json_columns(kept).items():
        stored_type, kind, version = COLUMNS[place]
        keys = json.loads(stored_type.parse(texts[0]).text())
        for header in (
            {"kind": "other", "version": version},
            {"kind": kind, "version": version + 1},
            {"kind": kind, "version": 0},
            {"kind": kind},
            {"version": version},
            None,
        ):
            assert is_refused(stored_type, keys | {"format": header}), (place, header)


def test_a_certificate_that_lost_its_header_does_not_take_the_first_rules(kept):
    keys = json.loads(StoredCertificate.parse(kept["certificates"][0]["frozen"]).text())
    del keys["format"]
    assert is_refused(StoredCertificate, keys)


@pytest.mark.parametrize("database", ["format-1.db.xz", "format-2.db.xz"])
@pytest.mark.parametrize(
    "altered",
    [
        "replace(frozen, '\"fit\"', '\"fitted\"')",
        "json_remove(frozen, '$.result.ratings[0].fit')",
        "json_set(frozen, '$.result.ratings[0].kind', 'manhole')",
        "json_set(json_remove(frozen, '$.result.ratings[0].fit'), '$.result.ratings[0].kind', 'manhole')",
        "json_set(frozen, '$.result.family.method', 'manhole')",
        "json_set(frozen, '$.format', json_object('kind', 'certificate', 'version', 99))",
    ],
)
def test_a_tested_rating_that_cannot_be_read_is_damage_and_never_a_manholes(ventlab, tmp_path, database, altered):
    path = thawed(database, tmp_path / "lab.db")
    with unguarded(path) as db:
        db.execute(f"UPDATE certificates SET frozen = {altered} WHERE model = 'PM-80'")
        (number,) = db.execute("SELECT number FROM certificates WHERE model = 'PM-80'").fetchone()
        rewrite_chain(db)
    duty = ("--size", "DN50", "--set-pressure", "20 mbar", "--relieving-pressure", "50 mbar")
    assert ventlab("nameplate", "PM-80", *duty, expect=2).kind == "damaged"
    (damage,) = ventlab("verify", "--json", expect=1).json["damage"]
    assert number in damage
