"""What every page shares, tried on the estimator: the languages, explained terms and long tables."""

from django.urls import reverse
from playwright.sync_api import expect

from tests.support.browser import Window

EXAMPLE = "/estimate/arb-urban-2010/?example"


def test_a_visitor_drops_a_file_and_answers_for_its_unit(server, browser, tmp_path):
    (file := tmp_path / "trees.csv").write_text("Species,DBH\n" + "Quercus rubra,10\n" * 300)
    window = Window(browser, server)
    window.page.goto("/estimate/arb-urban-2010/")
    window.fill({"Growth in diameter": "0.4", "Trees that die": "1", "Tree inventory": file})
    window.press("Estimate")
    window.sees("can be read in more than one way", "estimate-question")
    window.page.locator("select[name=answer]").select_option(index=1)
    window.press("Estimate")
    window.sees("with 300 live trees", "estimate-from-file")
    window.audit()


def test_a_term_is_explained_to_the_keyboard_in_the_chosen_language(server, browser):
    window = Window(browser, server)
    window.page.goto(EXAMPLE)
    window.page.get_by_role("button", name="Español (México)").click()
    window.page.locator("dfn", has_text="error de muestreo").focus()
    expect(window.page.get_by_role("tooltip")).to_contain_text("el total verdadero")
    window.page.keyboard.press("Escape")
    expect(window.page.get_by_role("tooltip")).to_be_hidden()


def test_a_long_table_pages_filters_and_sorts_by_the_readers_numbers(server, browser):
    window = Window(browser, server)
    window.page.goto(EXAMPLE)
    window.fill({"Project trees": "20000", "Growth in diameter": "0.8"})
    window.press("Estimate")
    window.page.context.add_cookies([{"name": "django_language", "value": "es", "url": server.url}])
    window.press("Estimate")
    window.page.get_by_text("Como tabla").click()

    def shown():
        return [int("".join(text.split())) for text in window.page.locator("td.number:visible").all_inner_texts()]

    credits = shown()
    window.press("Siguiente")
    credits += shown()
    assert (len(credits), min(credits) < 1000 < max(credits)) == (25, True)
    window.press("Para usted")
    window.press("Para usted")
    assert shown() == sorted(credits, reverse=True)[:20]
    window.fill({"Filtrar estas filas": window.page.locator("td:visible").first.inner_text()})
    assert shown() == [max(credits)]
    window.sees("Filas 1 a 1 de 1", "long-table")


def test_a_table_too_wide_for_a_phone_shows_each_value_under_its_columns_name(server, browser):
    window = Window(browser, server, phone=True)
    window.sign_in("staff")
    window.page.goto(reverse("people"))
    erase = window.page.get_by_role("link", name="Erase").first
    assert erase.bounding_box()["x"] + erase.bounding_box()["width"] < 390
    expect(window.page.locator('.stacked [data-label="E-mail address"]').first).to_contain_text("@")
    window.page.set_viewport_size({"width": 1280, "height": 800})
    expect(window.page.locator(".stacked")).to_have_count(0)
