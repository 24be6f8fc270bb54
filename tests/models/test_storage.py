import json

import pytest

import stochclock as sc

SAVED = """{"format": "stochclock", "version": 1, "process": {
  "type": "GaussianMixture", "mu": 3.8, "theta": -5.1,
  "clock": {"type": "TemperedStable", "parameters": {"a": 30, "b": 21, "c": 0.25}, "kind": "II", "n": 3}}}"""
MODEL = sc.GaussianMixture(sc.TemperedStable(30, 21, 0.25, kind="II", n=3), mu=3.8, theta=-5.1)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_first_format_stays_readable(tmp_path, encoding):
    path = tmp_path / "model.json"
    path.write_text(SAVED, encoding=encoding, newline="\r\n")
    assert sc.load(path) == MODEL
    MODEL.save(path)
    assert json.loads(path.read_text()) == json.loads(SAVED)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (SAVED, "", "not JSON"),
        (SAVED, "[" * 100_000, "nested too deeply"),
        (SAVED, " " * 20_000_000, "at most"),
        (SAVED, "[]", "not a saved"),
        ('"version": 1', '"version": 2', "format version is 2"),
        ('"GaussianMixture"', '"os.system"', '"type" must be'),
        ('"TemperedStable"', '["GaussianMixture"]', '"type" must be'),
        ('"theta"', '"thetta"', "unknown field 'thetta'"),
        ('"mu": 3.8,', "", "lacks the field 'mu'"),
        ('"mu": 3.8', '"mu": 3.8, "mu": 1', "appears twice"),
        ("3.8", "NaN", "mu must be"),
        ("3.8", '"3,8"', "mu must be"),
        ("0.25", "1.25", "c must be"),
        ('{"a": 30, "b": 21, "c": 0.25}', "7", "must be an object"),
    ],
    ids=lambda text: text[:20],
)
def test_faults_are_named(tmp_path, old, new, message):
    path = tmp_path / "model.json"
    path.write_text(SAVED.replace(old, new))
    with pytest.raises(ValueError, match=f"cannot load .*{message}"):
        sc.load(path)


def test_a_file_cannot_make_load_import_code(tmp_path):
    (tmp_path / "__init__.py").write_text("raise SystemExit")
    path = tmp_path / "model.json"
    path.write_text(SAVED.replace('"n": 3', f'"n": 3, "package": {json.dumps(str(tmp_path))}'))
    with pytest.raises(ValueError, match="needs the emitted package"):
        sc.load(path)
