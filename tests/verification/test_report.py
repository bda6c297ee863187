import re
from html.parser import HTMLParser

import pytest
from markdown_it import MarkdownIt

from exactacf import latex, verify
from tests.support import compile_latex, needs
from tests.verification.subjects import acf, strict_json

MARKUP = "</title><script>alert(1)</script><img src=x> | ``` [a](http://b) *c*"
HOSTILE = f"{MARKUP} \x1b[31m \ud800"


@pytest.fixture(scope="module")
def report():
    def function(ar, ma, max_lag):
        if ar == [0.9]:
            raise RuntimeError(HOSTILE)
        if ar == [-0.7]:
            raise NotImplementedError(HOSTILE)
        return acf(ar, ma, max_lag) + 1e-3 * (not ar)

    function.__name__ = HOSTILE
    return verify(function, families=["textbook"], count=0, models=[([0.999], [])])


class Tags(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.names, self.attributes, self.text = set(), set(), ""
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.names.add(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.text += data


def test_foreign_text_stays_text(report):
    markdown = MarkdownIt().enable("table").render(report.to_markdown())
    for page in (report.to_html(), report._repr_html_(), markdown):
        tags = Tags(page)
        assert not tags.names & {"script", "img", "a", "em", "link"}
        assert not tags.attributes & {"src", "href"}
        assert tags.text.count(MARKUP) >= 3
    for shown in (report.to_text(), report.to_markdown(), report.to_html()):
        assert b"\x1b" not in shown.encode()


def test_the_plot_puts_digits_against_distance(report):
    marks = re.findall(r'<path d="M([\d.]+) ([\d.]+)[^>]*><title>([^<]+)', report.to_html())
    assert len(marks) == len(report.results) - 1  # one is unsupported

    def place(words):
        return next((float(x), float(y)) for x, y, title in marks if words in title)

    wrong, easy, near = place("ar=[], "), place("ar=[0.5], ma=[],"), place("ar=[0.999]")
    assert wrong[0] < easy[0] < near[0] and wrong[1] > easy[1] + 200


def test_json_is_strict_and_has_every_case(report):
    document = strict_json(report.to_json())
    assert (document["format"], document["version"]) == ("exactacf.verification", 1)
    assert document["counts"] == {"correct": 6, "wrong number": 1, "crash": 1, "unsupported": 1}
    assert document["passed"] is False and len(document["examples"]) == 2
    wrong = document["results"][1]
    assert (wrong["ma"], wrong["distance"], round(wrong["digits"])) == ([0.4], 1, 3)


@needs("pdflatex")
def test_latex_compiles(tmp_path):
    report = verify(lambda *a: acf(*a)[1:], families=["textbook"], count=0)
    compile_latex(latex(report, document=True), tmp_path)
