import pytest
from hypothesis import given
from hypothesis import strategies as st

from bondline.cases.files.layup import MOST_PLIES, parse_layup


@pytest.mark.parametrize(
    ("text", "angles"),
    [
        ("[0]10", [0] * 10),
        ("[0_3/90]s", [0, 0, 0, 90, 90, 0, 0, 0]),
        ("[0/±45/90]2s", [0, 45, -45, 90] * 2 + [90, -45, 45, 0] * 2),
        ("+-45", [45, -45]),
        ("[+/-45/-+30]", [45, -45, -30, 30]),
        ("[±45_2]", [45, -45, 45, -45]),
        ("[(0/90)2/22.5]T", [0, 90, 0, 90, 22.5]),
        ("[ 0, -45 ]_S", [0, -45, -45, 0]),
        ("[0₂/90]₂ₛ", [0, 0, 90, 0, 0, 90, 90, 0, 0, 90, 0, 0]),
    ],
)
def test_layups_as_engineers_write_them(text, angles):
    assert list(parse_layup(text)) == angles


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "cannot read"),
        ("[0/90", "cannot read"),
        ("[0//90]", "cannot read"),
        ("[0 90]", "cannot read"),
        ("[0/90]x", "cannot read"),
        ("[02/90]s", "underscore"),
        ("[0/452]", "underscore"),
        ("[0]0", "no plies"),
        ("[0]999999999", "over 1000 plies"),
        ("[0]600s", "over 1000 plies"),
        ("(" * 99 + "0" + ")" * 99, "brackets deep"),
    ],
)
def test_bad_layups_name_their_fault(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_layup(text)


@given(st.text("0459[]()/_s±+- .", max_size=16))
def test_any_text_gives_plies_or_our_own_error(text):
    try:
        assert 0 < len(parse_layup(text)) <= MOST_PLIES
    except ValueError as error:
        assert str(error).endswith(".")
