from datetime import datetime

import pytest

from custom_components.rs485_bridge.consumption import Total, hours


def drawn(*totals):
    """What each hour drew, from a time in hours, a total, and True for a baseline."""
    rows = list(hours([Total(hour * 3600, *rest) for hour, *rest in totals]))
    sums = [0, *(row.sum for row in rows)]
    return {row.start / 3600: row.sum - before for row, before in zip(rows, sums, strict=False)}


def test_what_is_drawn_from_23_to_24_shows_in_the_hour_that_starts_at_23():
    assert drawn((22, 100), (23, 101), (24, 108)) == {22: 1, 23: 7}


def test_fewer_than_two_totals_give_no_row():
    assert drawn() == drawn((1, 100)) == {}


def test_a_hole_in_the_archive_is_filled_evenly():
    assert drawn((0, 100), (4, 120), (5, 121)) == {0: 5, 1: 5, 2: 5, 3: 5, 4: 1}


def test_a_zone_half_an_hour_off_gives_whole_utc_hours_and_the_same_total():
    assert drawn((0.5, 100), (1.5, 104), (2.5, 110), (3.5, 110)) == {0: 2, 1: 5, 2: 3}


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        (["03-29T02:00+02", "03-29T03:00+02", "03-29T04:00+03", "03-29T05:00+03"], [20, 10]),
        (["10-25T02:00+03", "10-25T03:00+03", "10-25T04:00+02", "10-25T05:00+02"], [10, 5, 5, 10]),
    ],
    ids=["two rows name one instant", "one row covers two hours"],
)
def test_daylight_saving_keeps_rows_unique_and_the_total_whole(times, expected):
    instants = [datetime.fromisoformat(f"2026-{time}").timestamp() / 3600 for time in times]
    assert list(drawn(*zip(instants, (0, 10, 20, 30), strict=True)).values()) == expected


@pytest.mark.parametrize("wrong", [0, 90000])
def test_one_wrong_total_is_not_booked(wrong):
    assert drawn((0, 40480), (1, wrong), (2, 40482), (3, 40485)) == {0: 1, 1: 1, 2: 3}


def test_a_replaced_meter_counts_on_from_its_own_total():
    assert drawn((0, 40480), (1, 40482), (2, 15), (3, 18)) == {0: 2, 1: 0, 2: 3}


def test_records_from_a_clock_that_was_years_out_fill_no_years():
    assert drawn((0, 100), (1, 101), (200_000, 102), (200_001, 105)) == {0: 1, 200_000: 3}


@pytest.mark.parametrize("first", [9_000_000, 40481, 40483])
def test_another_meter_books_nothing_for_its_first_count(first):
    totals = (0, 40480), (1, 40482), (2, first, True), (3, first + 3), (4, first + 4)
    assert drawn(*totals) == {0: 2, 1: 0, 2: 3, 3: 1}


def test_water_that_has_flowed_back_is_not_booked_twice():
    totals = enumerate((100, 105, 103, 102, 104, 106, 107))
    assert sum(drawn(*totals).values()) == 7
