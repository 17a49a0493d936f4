from contextlib import contextmanager

import pytest
from django.db import DatabaseError, transaction

from quantification.errors import InputError
from registry.core import guards
from registry.core.errors import Refused


@contextmanager
def refused(code):
    with pytest.raises(Refused) as refusal:
        yield
    assert refusal.value.code == code


@contextmanager
def invalid(field):
    with pytest.raises(InputError) as error:
        yield
    assert [problem.field for problem in error.value.problems] == [field]


@contextmanager
def stopped_by_the_database():
    with pytest.raises(DatabaseError, match=guards.REFUSAL), transaction.atomic():
        yield
