import pytest
from django.template import Context, Template

from registry.core.lists import PAGE_SIZE, paged
from registry.core.models import Mail

ROWS = PAGE_SIZE + 10


@pytest.fixture
def listed(db, rf):
    Mail.objects.bulk_create(
        Mail(recipient=f"{n}@test.example", subject=f"Oak {n}" if n % 2 else f"Elm {n}", body="secret", attempts=n % 3)
        for n in range(ROWS)
    )
    rows = Mail.objects.order_by("id")
    return lambda **query: paged(rf.get("/", query), rows, search=("subject", "recipient"), sorts={"tries": "attempts"})


def test_sorted_pages_hold_every_row_once(listed):
    rows = [*listed(sort="-tries"), *listed(sort="-tries", page=2)]
    assert [row.attempts for row in rows] == [2] * 20 + [1] * 20 + [0] * 20
    assert len({row.id for row in rows}) == ROWS


def test_every_word_must_match_one_of_the_named_fields(listed):
    assert [row.subject for row in listed(q=" oak  5@test\x00")] == [f"Oak {n}" for n in range(5, ROWS, 10)]
    assert listed(q="secret") == []


@pytest.mark.parametrize("sort", ["body", "attempts", "--tries", "?"])
def test_only_the_offered_keys_sort(listed, sort):
    assert listed(sort=sort) == listed()


def test_a_very_long_list_must_be_narrowed_before_it_is_sorted(listed, monkeypatch):
    told = []
    monkeypatch.setattr("registry.core.lists.MOST_SORTED", ROWS - 1)
    monkeypatch.setattr("django.contrib.messages.info", lambda request, message: told.append(message))
    assert listed(sort="-tries") == listed()
    assert listed(sort="-tries", q="elm")[0].attempts == 2
    assert told == ["Only lists of up to 59 rows can be sorted. Narrow this one first."]


def test_a_heading_turns_the_order_round_and_keeps_the_search(listed, rf):
    context = {"page": listed(sort="tries"), "request": rf.get("/", {"sort": "tries", "q": "oak", "page": 2})}
    heading = Template('{% sort_heading page "tries" "Tries" %}').render(Context(context))
    assert 'aria-sort="ascending"><a class="sorts" rel="nofollow" href="?sort=-tries&amp;q=oak">' in heading
