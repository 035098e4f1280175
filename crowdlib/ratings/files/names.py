"""What a column's name hints at. The words are spelled as `key` spells them."""

import re
from enum import IntEnum
from functools import lru_cache


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


ITEM = _words(
    "item entry submission candidate contestant applicant application proposal paper abstract project "
    "product design movie film book song image photo video stimulus object option idea team joke wine"
)
WORKER = _words(
    "worker rater judge reviewer annotator grader scorer evaluator assessor referee juror voter user "
    "respondent participant performer labeler labeller coder taster observer"
)
SCORE = _words("score rating grade mark points stars vote")
# These often mean something else, so they count only where no name above is present.
VAGUE_ITEM = _words("task title name id")
VAGUE_SCORE = _words("label value answer response result")
KNOWN = ITEM | WORKER | SCORE | VAGUE_ITEM | VAGUE_SCORE

PERSON = _words("email emailaddress username name yourname fullname")
# Neither ids nor scores, whatever they hold.
ASIDE = _words("comment note remark feedback timestamp time date age gender duration")
SUMMARY = _words("mean average avg total sum median sd stdev std rank count overall totalscore grandtotal")

# Weaker hints, which may be any word of a name. They count only where the names above leave a role open.
LIKELY_ITEM = ITEM | _words(
    "poster system sys model condition sample clip table booth beer dish logo talk essay story picture img "
    "audio game app startup company restaurant coffee artwork performer competitor nominee proyecto equipo "
    "projet équipe projekt beitrag student vino vin wein"
)
LIKELY_WORKER = WORKER | _words(
    "subject session listener panelist panellist expert critic mentor tester turker email emailaddress "
    "username yourname votrenom completedby responseid juez jurado juge jury evaluador évaluateur "
    "gutachter giudice"
)
LIKELY_SCORE = SCORE | _words("note voto nota calificación puntuación bewertung punkte")
IDENTIFIER = _words("id uuid no nr number code index key subkey")
PERHAPS_CRITERIA = _words("confidence expertise familiarity condition length")
CONTEXT = PERHAPS_CRITERIA | _words(
    "year born round order trial list version second minute spent page seed block table room slot bib"
)
CRITERION = _words("criterion criteria aspect dimension metric attribute rubric fromname")
CRITERIA = _words(
    "idea craft pitch look clarity originality creativity innovation novelty impact method methodology "
    "execution polish design presentation feasibility relevance technical technique completeness usability "
    "content delivery organization organisation significance soundness fluency coherence consistency "
    "accuracy adequacy aroma appearance flavor flavour taste mouthfeel difficulty functionality composition "
    "style tone focus helpfulness correctness harmlessness faithfulness conciseness factuality grammar safety"
)
KIND_OF_ITEM = _words("category track flight class division group section type")
PLACE = _words("rank ranking ranked place placing position order")
RANK = PLACE | {"preference"}
TOTAL = _words("overall total final sum mean average weighted gesamt")
PENALTY = _words("penalty penalties deduction error mistake fault defect cost loss")
_ENDINGS = IDENTIFIER | _words("name title url address")
_VOCABULARY = LIKELY_ITEM | LIKELY_WORKER | LIKELY_SCORE | ASIDE | CONTEXT | RANK | PENALTY | _ENDINGS
_STEMS = ITEM | WORKER | SCORE | ASIDE | {"task"}
_PUNCTUATION = re.compile(r"\(.*\)|[\W_]")
_ENDING = re.compile(r"(id|name|number|no|s)$")
_MOST_CRITERIA = 50


def key(name: str) -> str:
    """A name without case, punctuation, a remark in brackets, a plural or an ending such as "id".

    >>> key("Worker_ID"), key("Ratings (1-5)"), key("id")
    ('worker', 'rating', 'id')
    """
    word = _PUNCTUATION.sub("", name.casefold())
    stem = _ENDING.sub("", word)
    return stem if stem in _STEMS else word


def are_numbered(labels: list[str], kind: frozenset[str], initials: str = "") -> bool:
    """Whether all labels are such as "Judge 1", "judge_b" or, with "j" among the initials, "J1"."""
    pattern = rf"(?:{'|'.join(kind)})(?:\d+|[\W_]+(?!id$)\w+)" + (rf"|[{initials}]\d+" if initials else "")
    return bool(labels) and all(map(re.compile(pattern, re.I).fullmatch, labels))


@lru_cache(maxsize=1024)
def words(name: str) -> tuple[str, ...]:
    """A name's words in the singular, without a remark in brackets.

    >>> words("posterTitles (2024)"), words("rating_stimulus")
    (('poster', 'title'), ('rating', 'stimulus'))
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{3})|\(.*\)|['’]s\b", " ", name)
    found = re.findall(r"[^\W\d_]+", spaced.casefold())
    return tuple(word[:-1] if word.endswith("s") and word[:-1] in _VOCABULARY else word for word in found)


def head(name: str) -> str:
    """The word that says what a column holds: the last one, but for endings such as "id".

    >>> head("Poster title"), head("reviewer_confidence"), head("session_uuid"), head("title")
    ('poster', 'confidence', 'session', 'title')
    """
    found = words(name)
    return next((word for word in reversed(found) if word not in _ENDINGS), found[-1] if found else "")


def mentions(name: str, kind: frozenset[str]) -> bool:
    return not kind.isdisjoint(words(name)) or key(name) in kind


class Hint(IntEnum):
    """How plainly a name suggests a role: "Team you are judging", "Rated team", "Team"."""

    NONE, BY_WORD, BY_HEAD, PLAIN = range(4)


def hint(name: str, plain: frozenset[str], likely: frozenset[str], is_text: bool) -> Hint:
    if not is_text and may_be_criterion(name):
        return Hint.NONE
    if key(name) in plain:
        return Hint.PLAIN
    if head(name) in likely or key(name) in likely:
        return Hint.BY_HEAD
    return Hint.BY_WORD if is_text and mentions(name, likely) else Hint.NONE


def is_about_context(name: str) -> bool:
    """Whether numbers under this name probably count or identify something, and judge nothing."""
    last = "".join(words(name)[-1:])
    is_aside = not {key(name), last}.isdisjoint(ASIDE - LIKELY_SCORE)  # a "Note" in numbers is a mark
    return is_aside or last in CONTEXT | IDENTIFIER or words(name)[:1] in {("is",), ("year",)}


def may_be_criterion(name: str) -> bool:
    return mentions(name, CRITERIA) and not mentions(name, IDENTIFIER)


def look_like_workers(labels: list[str]) -> bool:
    return are_numbered(labels, WORKER, "wj") and not any(map(may_be_criterion, labels[:_MOST_CRITERIA]))


def look_like_criteria(labels: list[str]) -> bool:
    sample = labels[:_MOST_CRITERIA]
    return len(labels) > 1 and 2 * sum(mentions(label, CRITERIA) for label in sample) > len(sample)
