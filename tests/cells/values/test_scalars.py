import pytest

import udfs

RETURNS = [[-loss] for loss in range(1, 1001)]


@pytest.mark.parametrize("confidence", [0.999, 99.9, "99.9%", "0,999", [[0.999]], [[None], [99.9]]])
def test_confidence_forms(confidence):
    assert udfs.VAR_HIST(RETURNS, confidence) == 1000


@pytest.mark.parametrize("empty", [None, "", " ", [[None]], [[""], [None]]])
def test_an_empty_optional_argument_takes_its_default(empty):
    assert udfs.VAR_HIST(RETURNS, empty, empty, empty) == udfs.VAR_HIST(RETURNS) == 991


@pytest.mark.parametrize(
    ("confidence", "end"),
    [
        (0.01, "For the worst 1%, enter 0.99."),
        (5, "For the worst 5%, enter 0.95."),
        (100, "such as 0.99 or 99."),
        (0, "such as 0.99 or 99."),
        (True, "holds TRUE. Enter a number."),
        ("#N/A", "holds the error #N/A. Mend that cell."),
        ("N/A", "Enter a number."),
        ([[0.95, 0.99]], "the range has 2 values. Give one value."),
    ],
)
def test_confidence_refusals(confidence, end):
    refusal = udfs.VAR_HIST(RETURNS, confidence)
    assert refusal.startswith("#VALUE! confidence: ")
    assert refusal.endswith(end)


def test_option_words_ignore_case_and_spaces():
    assert udfs.VAR_HIST(RETURNS, method=" Mid Point ") == udfs.VAR_HIST(RETURNS, method="midpoint") == 990.5
