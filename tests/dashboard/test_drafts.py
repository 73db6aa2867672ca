from dashboard import drafts
from dashboard.drafts import Browsers
from lab.readers.source import Source

HOUR_S = 3600


def visited(browsers, now_s=0, files=()):
    mine = browsers.find(None, now_s)
    mine.values["person"], mine.files["farm"] = "Tester", list(files)
    browsers.keep(mine, now_s)
    return mine


def test_only_a_token_that_was_given_out_finds_drafts():
    browsers = Browsers()
    mine = visited(browsers)
    assert browsers.find(mine.token, HOUR_S) is mine
    for token in (None, "", "made up"):
        other = browsers.find(token, HOUR_S)
        assert other.values == {} and other.token not in (token, mine.token)


def test_the_next_days_user_starts_afresh():
    browsers = Browsers()
    assert browsers.find(visited(browsers).token, 13 * HOUR_S).values == {}


def test_memory_is_bounded_and_the_oldest_go_first(monkeypatch):
    monkeypatch.setattr(drafts, "_MOST_BROWSERS", 2)
    monkeypatch.setattr(drafts, "_MOST_FILE_BYTES", 15)
    browsers = Browsers()
    three = [visited(browsers, files=[Source("farm.csv", bytes(10))]) for _ in range(3)]
    found = [browsers.find(one.token, 0) for one in three]
    assert [(bool(one.values), one.file_bytes) for one in found] == [(False, 0), (True, 0), (True, 10)]
    assert three[1].file_bytes == 10  # its open page goes on working
