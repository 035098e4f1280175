import io

import openpyxl
import pandas as pd
import pytest

from crowdlib.ratings.files import limits, read_ratings

EXPECTED = {("a", "w1", 1), ("a", "w2", 2), ("b", "w2", 4)}


@pytest.mark.parametrize(
    "content",
    [
        "item,w1,w2\na,1,2\nb,,4\n",
        "w1,w2,item\n1,2,a\n,4,b\n",
        "Results\n,w1,w2\na,1,2\nb,n/a,4\n",
        "judge,a,b,c\nw1,1,,\nw2,2,4,\n",
        "item,w1,w2,Comments,Score\na,1,2,fine,3\nb,,4,,4\nMean,1,3,,\n",
    ],
)
def test_grids_whose_labels_tell_the_way_round(rows, content):
    assert set(rows(content)) == EXPECTED


def test_an_ambiguous_grid_needs_the_layout(rows):
    content = ",x,y\np,1,2\nq,3,\n"
    with pytest.raises(ValueError, match=r"(?s)which way round.*layout"):
        rows(content)
    assert rows(content, layout="items-in-rows") == [("p", "x", 1), ("p", "y", 2), ("q", "x", 3)]
    assert rows(content, layout="items-in-columns") == [("x", "p", 1), ("y", "p", 2), ("x", "q", 3)]


def test_a_grid_without_ids_keeps_its_first_column(rows):
    expected = [("x", "row 2", 5), ("y", "row 2", 2), ("x", "row 3", 3), ("y", "row 3", 4)]
    assert rows("x,y\n5,2\n3,4\n", layout="items-in-columns") == expected


def test_a_first_column_that_counts_up_may_be_ids(rows):
    content = "lfd,x\n1,2\n2,4\n3,4\n"
    with pytest.raises(ValueError, match=r"(?s)worker='lfd'.*score='lfd,x'"):
        rows(content, layout="items-in-columns")
    assert len(rows(content, layout="items-in-columns", worker="lfd")) == 3
    assert len(rows(content, layout="items-in-columns", score="*")) == 6


def test_a_word_in_a_grid_is_an_error(rows):
    with pytest.raises(ValueError, match="row 3, column 'w2': 'four'"):
        rows("item,w1,w2\na,1,2\nb,,four\n")


def test_a_column_on_another_scale_does_not_win(read):
    with pytest.raises(ValueError, match=r"(?s)'born'.*another scale.*score='a,b'"):
        read("judge,a,b,born\nw1,1,2,1990\nw2,5,4,1985\n")


def test_a_pivoted_frame():
    long = pd.DataFrame(sorted(EXPECTED), columns=["item", "worker", "score"])
    for index, columns in (("item", "worker"), ("worker", "item")):
        table = read_ratings(long.pivot(index=index, columns=columns)).table
        assert set(map(tuple, table.values)) == EXPECTED


def test_mechanical_turk_pairs_fields_by_number(read):
    ratings = read(
        "HITId,Title,WorkerId,AssignmentStatus,Input.url1,Input.url2,Input.url10,"
        "Answer.comment,Answer.q1,Answer.q10,Answer.q2,Approve,Reject\n"
        "h1,Rate,w1,Approved,a,b,c,fine,1,3,2\n"
        "h2,Rate,w2,Rejected,a,b,d,,5,5,5\n"
        "h3,Rate,w3,Submitted,a,b,c,,5,5,5,,careless\n"
        "h4,Rate,w4,Submitted,c,,,,4,,\n"
    )
    assert ratings.table.values.tolist() == [["a", "w1", 1], ["b", "w1", 2], ["c", "w1", 3], ["c", "w4", 4]]
    assert ratings.items == ("a", "b", "c", "d")
    assert ratings.description.endswith("Skipped 2 rows of rejected work.")


def test_toloka(rows):
    content = (
        "INPUT:left\tINPUT:text\tOUTPUT:result\tGOLDEN:result\tASSIGNMENT:worker_id\tASSIGNMENT:status\n"
        "a\tx\t1\t\tw1\tAPPROVED\n\t\t\t\t\t\nb\ty\tjunk\t\tw2\tREJECTED\n"
    )
    with pytest.raises(ValueError, match="`item="):
        rows(content)
    assert rows(content, item="left") == rows(content, item="INPUT:left") == [("a", "w1", 1)]


def test_qualtrics(rows):
    content = (
        "StartDate,Status,Progress,Duration (in seconds),ResponseId,Q1_1,Q1_2,Q2\n"
        "Start Date,Response Type,Progress,Duration (in seconds),Response ID,Rate - a,Rate - b,Why?\n"
        + ",".join(['"{""ImportId"":""x""}"'] * 8)
        + "\n2024-01-01,Survey Preview,100,9,w0,5,5,\n"
        "2024-01-01,IP Address,50,31,w1,1,,too long\n2024-01-02,IP Address,100,45,w2,2,4,\n"
    )
    assert set(rows(content)) == EXPECTED
    assert rows(content, score="Q1_2") == [("b", "w2", 4)]


def test_google_forms(rows):
    content = "Timestamp,Rate [a],Rate [b],Anything else?\n1/2/2024 9:00,1,,no\n1/2/2024 9:00,2,4,\n"
    assert rows(content) == [("a", "row 2", 1), ("a", "row 3", 2), ("b", "row 3", 4)]
    assert rows("Timestamp,Judge,Entry,Score\n1/2/2024,w1,a,1\n") == [("a", "w1", 1)]


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, content in sheets.items():
        page = book.create_sheet(title)
        for row in content:
            page.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def test_workbooks(rows, monkeypatch):
    data = [["Title"], [], ["item", "worker", "score"], ["007", 1, 4.125], [7.0, 1, "2,5"]]
    expected = [("007", "1", 4.125), ("7", "1", 2.5)]
    assert rows(workbook(notes=[["Read me"]], data=data)) == expected
    with pytest.raises(ValueError, match="`sheet`: 'one', 'two'"):
        rows(workbook(one=data, two=data))
    assert rows(workbook(one=data[:4], two=data), sheet="two") == expected
    with pytest.raises(ValueError, match=r"row 6: '=1\+1'"):
        rows(workbook(data=[*data, ["a", 1, "=1+1"]]))
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 100)
    with pytest.raises(ValueError, match="too large"):
        rows(workbook(data=data))
