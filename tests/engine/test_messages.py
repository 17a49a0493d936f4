import copy
import json
import pickle
from datetime import date
from decimal import Decimal

import numpy as np
import pytest

from quantification.errors import InputError
from quantification.messages import Message, joined, listed, say, say_count, voice
from quantification.messages.storing import dump, tagged, untag
from quantification.trace import Trace


class Shouting(voice.Voice):
    def text(self, template, context):
        return template.replace("trees", "TREES").replace(" and ", " AND ")

    def number(self, written):
        return written.translate(str.maketrans(",.", " ,"))

    def day(self, day):
        return day.strftime("%d/%m/%Y")


@pytest.fixture
def shouting(monkeypatch):
    monkeypatch.setattr(voice, "_installed", Shouting())


def stored_and_read(data):
    return json.loads(json.dumps(tagged(data), allow_nan=False), object_hook=untag)


MEASURED = say(
    "{n:,} trees, {ha:,.2f} ha, {day}, {who}", n=np.int64(1200), ha=1234.5, day=date(2025, 3, 4), who="trees"
)


def test_only_str_gives_the_readers_language(shouting):
    english = "1,200 trees, 1,234.50 ha, 2025-03-04, trees"
    assert str(MEASURED) == "1 200 TREES, 1 234,50 ha, 04/03/2025, trees"
    assert [MEASURED, f"{MEASURED}", "".join([MEASURED, ""]), json.loads(json.dumps(MEASURED))] == [english] * 4


@pytest.mark.parametrize("keep", [stored_and_read, copy.deepcopy, lambda message: pickle.loads(pickle.dumps(message))])
def test_a_kept_message_can_still_be_translated(shouting, keep):
    whole = joined([listed([say("trees"), "trees", Decimal("1.5")]), MEASURED, float("inf")], "; ")
    assert str(keep(whole)) == "TREES, trees AND 1,5; 1 200 TREES, 1 234,50 ha, 04/03/2025, trees; inf"


def test_one_is_singular():
    assert [say_count("{count:,} tree", "{count:,} trees", n) for n in (0, 1, 1000)] == [
        "0 trees",
        "1 tree",
        "1,000 trees",
    ]


@pytest.mark.parametrize("data", [{"$say": "trees"}, {"$day": "x", "b": 1}, {"$object": [["$say", "trees"]]}, {}])
def test_data_cannot_pass_for_a_message(data):
    assert stored_and_read([data]) == [data]


def test_braces_in_a_users_text_stay_text(shouting):
    assert str(stored_and_read(say("trees of {name}", name="{0} {name.__class__}"))) == "TREES of {0} {name.__class__}"


def test_a_trace_keeps_its_messages(shouting):
    trace = Trace()
    trace.line("n", say("trees"), 3, "", formula="n", inputs={"kind": say("trees"), "yes": say("Yes")}, clause="1")
    line = stored_and_read(dump(trace.lines[0]))
    assert (str(line["label"]), str(line["inputs"]["kind"]), line["inputs"]["yes"]) == ("TREES", "TREES", "Yes")
    assert not isinstance(trace.lines[0].model_dump(mode="json")["label"], Message)


def test_an_error_keeps_its_message(shouting):
    message = str(InputError(say("No trees."), file="trees.csv", row=1200))
    assert (message, str(message)) == ("trees.csv, row 1200: No trees.", "trees.csv, row 1200: No TREES.")
