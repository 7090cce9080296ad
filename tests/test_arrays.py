"""The steps on plain arrays, against what pandas makes of the same seeded columns."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from inventory import arrays
from inventory.arrays import Groups

WORDS = np.array(["甲", "b", "a", "nan", np.nan], object)


@pytest.fixture(params=[0, 1, 2, 40])
def rows(request):
    draw, count = np.random.default_rng(request.param), request.param
    texts = {name: draw.choice(WORDS, count) for name in ("key", "other")}
    return texts | {"figure": draw.choice([np.nan, 0, -1.5, 2, 7], count)}


def plain(values):
    return [None if pd.isna(one) else one for one in values]


def test_groups(rows):
    groups = Groups.by(rows["key"], rows["other"], in_order=True)
    theirs = arrays.to_frame(rows).groupby(["key", "other"], dropna=False)["figure"]
    assert groups.number.tolist() == theirs.ngroup().tolist()
    assert groups.sizes.tolist() == theirs.size().tolist()
    assert plain(groups.sum(rows["figure"])) == plain(theirs.sum(min_count=1))
    assert groups.sum(rows["figure"], 0).tolist() == theirs.sum().tolist()
    assert plain(groups.max(rows["figure"])) == plain(theirs.max())
    assert plain(groups.spread(groups.first(rows["figure"]))) == plain(theirs.transform("first"))
    assert groups.count_off().tolist() == [str(number + 1) for number in theirs.cumcount()]


def test_keys(rows):
    frame, keys, others = arrays.to_frame(rows), rows["key"], rows["other"]
    firsts = {one: at for at, one in frame["other"].dropna().drop_duplicates().items()}
    assert arrays.find(keys, others).tolist() == [firsts.get(one, -1) for one in keys]
    assert arrays.mark_firsts(keys, others).tolist() == (~frame.duplicated(["key", "other"])).tolist()
    assert (
        arrays.is_repeated(keys).tolist()
        == (frame["key"].duplicated(keep=False) & frame["key"].notna()).tolist()
    )
    sums = frame["other"].map(frame.groupby("key")["figure"].sum(min_count=1))
    assert plain(arrays.sum_by_key(rows["figure"], keys, others)) == plain(sums)


def test_a_blank_text_stays_blank(rows):
    frame, keys, others = arrays.to_frame(rows), rows["key"], rows["other"]
    assert plain(arrays.join_texts(keys, ":", others)) == plain(frame["key"] + ":" + frame["other"])
    assert plain(arrays.first_given(keys, others, "?")) == plain(
        frame["key"].fillna(frame["other"]).fillna("?")
    )
    assert plain(arrays.map_texts(str.upper, keys)) == plain(frame["key"].str.upper())
    assert arrays.mark_texts(str.isascii, keys).tolist() == frame["key"].isin(["a", "b", "nan"]).tolist()
    assert plain(arrays.choose(keys == "a", "yes")) == ["yes" if one == "a" else None for one in keys]


def test_rows_in_and_out_of_frames(rows):
    frame = arrays.to_frame(rows)
    read = arrays.read_columns(frame, ["key", "absent"], ["figure", "lacking"])
    wanted = frame.reindex(columns=list(read)).astype({"absent": "str"})
    assert_frame_equal(arrays.to_frame(read), wanted)
    at = np.array([-1, len(frame) - 1, -1])
    assert_frame_equal(arrays.to_frame(arrays.take_rows(rows, at)), frame.reindex(at).reset_index(drop=True))
    stacked = arrays.to_frame(arrays.stack_rows([{"figure": rows["figure"]}, rows]))
    assert_frame_equal(stacked, pd.concat([frame[["figure"]], frame], ignore_index=True))
