import pytest


def grid(name, values):
    lines = zip(["a,4,5,4", "b,3,3,2", "c,1,2,2"], values, strict=True)
    return f"Entry,x,y,z,{name}\n" + "".join(f"{line},{value}\n" for line, value in lines)


@pytest.mark.parametrize(
    ("name", "values", "kind"),
    [
        ("No.", [1, 2, 3], "row numbers"),
        ("#", [2, 3, 1], "row numbers"),
        ("Final", [4.33, 2.67, 1.67], "row means"),
        ("Final", [13, 8, 5], "row sums"),
    ],
)
def test_derived_columns_are_left_out(read, name, values, kind):
    ratings = read(grid(name, values))
    assert set(ratings.table.worker) == {"x", "y", "z"}
    assert f"leaving out '{name}' ({kind})" in ratings.description


def test_a_match_that_may_be_chance_needs_score(rows):
    with pytest.raises(ValueError, match=r"(?s)'v' may hold row numbers.*score='x,y,z'"):
        rows(grid("v", [1, 2, 3]))
    assert len(rows(grid("v", [1, 2, 3]), score="x,y,z,v")) == len(rows(grid("w4", [1, 2, 3]))) == 12
    with pytest.raises(ValueError, match=r"(?s)'z' may hold row means.*score='x,y'"):
        rows("Entry,x,y,z\na,3,5,4\nb,4,2,3\nc,1,3,2\n")


def test_judges_who_agree_are_kept(rows):
    assert len(rows("Entry,x,y,z\na,4,4,4\nb,2,2,2\nc,5,5,5\n")) == 9


def test_a_judge_named_like_a_score_column(rows):
    content = grid("Grade", [5, 1, 3])
    with pytest.raises(ValueError, match=r"(?s)(?=.*score='Grade').*layout='items-in-rows'"):
        rows(content)
    assert len(rows(content, layout="items-in-rows")) == 12
    assert len(rows(content, layout="long")) == len(rows(content, score="Grade")) == 3
    assert len(rows("item,grade,year\na,4,1990\nb,2,1985\n")) == 2


@pytest.mark.parametrize("header", ["Timestamp,Q2,Rate [a],Rate [b]", "Progress,Q2,Q1_1,Q1_2"])
def test_only_a_block_gives_items(read, header):
    own = "ResponseId" if "Q1" in header else "Email"
    ratings = read(f"{header},{own}\n9,1,5,3,w1\n9,2,4,3,w2\n")
    assert len(ratings.items) == 2
    assert "'Q2'" in ratings.warnings[0]


def test_a_question_on_another_scale_is_refused(read):
    content = "Timestamp,Years,a,b\nt,7,5,3\nt,6,4,1\nt,5,4,2\n"
    with pytest.raises(ValueError, match=r"(?s)'Years'.*score='a,b'"):
        read(content)
    assert read(content, score="a,b").items == ("a", "b")
    assert len(read("Timestamp,a,b,c\nt,5,1,2\nt,5,2,1\n").items) == 3


@pytest.mark.parametrize("last", ["4", "4 - Good"])
def test_a_labelled_score_is_never_dropped(read, last):
    table = read(f"Timestamp,a,b,c\nt,5 - Excellent,3,2\nt,5 - Excellent,3,1\nt,{last},4,2\n").table
    assert table.query("item == 'a'")["score"].tolist() == [5, 5, 4]
