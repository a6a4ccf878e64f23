from itertools import count
from math import inf

from planner.views.dashboard.turns import Turns


def test_a_context_is_shared_only_with_those_who_asked_for_the_same_before_it_was_gathered():
    turns, numbers = Turns(), count(1)

    def gathered(key, asked):
        return turns.shared(key, asked, lambda: {"number": next(numbers)})["number"]

    assert [gathered("a", -inf), gathered("a", -inf), gathered("a", inf), gathered("b", -inf)] == [1, 1, 2, 3]
