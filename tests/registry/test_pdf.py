import io
import unicodedata

from pypdf import PdfReader

from registry.core.pdf import Pdf

NAME = "Ejido Peñón, Łódź, Đà Nẵng, Αθήνα, Київ"
MARKUP = '<b>bold</b> &amp; <img src="tree.png"/> <unclosed'


def pages_of(pdf):
    return [page.extract_text() for page in PdfReader(io.BytesIO(pdf.render())).pages]


def test_users_text_stays_text_and_keeps_its_accents():
    pdf = Pdf("Report", unicodedata.normalize("NFD", NAME))
    pdf.paragraph(MARKUP)
    pdf.facts([("Operator", (MARKUP, "森"))])
    pdf.qr_code("https://registry.example/a?b=1&c=2", "Check it")
    [page] = pages_of(pdf)
    assert page.count(NAME) == page.count(MARKUP) == 2
    assert "[U+68EE]" in page
    assert "https://registry.example/a?b=1&c=2" in page


def test_a_table_splits_over_pages_and_loses_nothing():
    pdf = Pdf("Report", "W" * 400)
    tall = "\n".join(f"line-{number}." for number in range(150))
    pdf.table(["Step", "Working"], [["Q" * 300, tall], *([f"row-{number}.", ""] for number in range(100))])
    pages = pages_of(pdf)
    text = "".join(pages)
    assert len(pages) > 3
    assert all("Working" in page for page in pages)
    assert text.count("Q") == 300
    assert all(text.count(f"line-{number}.") == 1 for number in range(150))
    assert all(text.count(f"row-{number}.") == 1 for number in range(100))


def test_the_header_stands_once_on_each_page():
    pdf = Pdf("Report")
    pdf.table(["Step", "Working"], [[str(number), "line\n" * (5 + number % 4)] for number in range(40)])
    assert {page.count("Working") for page in pages_of(pdf)} == {1}


def test_a_number_is_never_broken_over_two_lines():
    pdf = Pdf("Report")
    pdf.table(
        ["Name", "Stock", "Error"], [["Pine", "123,456,789.123", "98,765.432"]], widths=[30, 1, 1], numbers=[1, 2]
    )
    assert {"123,456,789.123", "98,765.432"} <= set(pages_of(pdf)[0].split())
