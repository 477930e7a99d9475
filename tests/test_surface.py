import json

from tools.surface import RECORD, breaks, surface


def test_nothing_is_removed_or_reordered_and_every_addition_is_recorded():
    recorded, now = json.loads(RECORD.read_text(encoding="utf-8")), surface()
    assert breaks(recorded, now) == []
    assert now == recorded, "run: python -m tools.surface"


def test_what_counts_as_a_break():
    before = {"arguments of F": ["a", "[b=1]"], "flags of x": ["-o"]}
    assert not breaks(before, {"arguments of F": ["a", "[b=1]", "[c]"], "flags of x": ["-f", "-o"]})
    for arguments in (["a"], ["a", "[b=2]"], ["a", "[c]", "[b=1]"], ["a", "[b=1]", "c"]):
        assert breaks(before, {"arguments of F": arguments}) == list(before)
