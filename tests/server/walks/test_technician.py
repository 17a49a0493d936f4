"""A Mexican community's technician, who has a phone and reads no English, from signing up to a submitted report."""

import json
import re
import uuid
from datetime import UTC, date, datetime, timedelta

import pytest
from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value, yield_hotp_counters_from_time
from django.utils import translation

from quantification.protocols import get_protocol
from tests.support.browser import Window

MEXICO = get_protocol("car-mexico-2019")
LAST_YEAR = date.today().year - 1
PASSWORD = "una-clave-larga"
AREA = "El Encinal"
SOURCE = "Inventado para la prueba"
FACTS = {
    "start": f"{LAST_YEAR}-01-01",
    "equations": [{"species": "Pinus patula", "a": 0.05, "b": 2.0, "c": 0.9, "source": SOURCE}],
    "areas": [
        {"name": AREA, "activity": "restoration", "hectares": 29, "additional": True}
        | {"baseline_tco2e": 500, "baseline_source": SOURCE, "leakage_risk": 0.1, "leakage_source": SOURCE}
    ],
}
COVER = {"method": "counts", "points": 400, "forest_points": 312}
INPUTS = {
    "end": f"{LAST_YEAR}-12-31",
    "verification": "full",
    "contract_years": 30,
    "broadcast_fertiliser": False,
    "forest_cover": {"start": COVER, "current": COVER},
    "areas": {AREA: {"method": "plots", "deep_ripped_hectares": 0}},
}
RING = [[-98.2, 19.9], [-98.195, 19.9], [-98.195, 19.905], [-98.2, 19.905], [-98.2, 19.9]]
ENGLISH = re.compile(r"\b(the|and|with|your|this|from|is|are|for|of)\b", re.IGNORECASE)


def es(english):
    with translation.override("es-mx"):
        return translation.gettext(english)


def looks(phone, text, picture):
    """The page is in Spanish, fits the phone, and has no fault of accessibility."""
    phone.sees(text, f"technician-{picture}")
    lines = phone.page.inner_text("body").splitlines()
    assert [line for line in lines if ENGLISH.search(line)] == []
    phone.audit()


def sign_up(phone):
    mark = uuid.uuid4().hex[:6]
    phone.page.goto("/")
    phone.page.get_by_role("link", name=es("Sign up")).first.click()
    looks(phone, "Su nombre", "sign-up")
    phone.fill({"Correo": f"{mark}@test.example", "Su nombre": "Técnica de prueba", "Contraseña": PASSWORD})
    phone.press(es("Sign Up"))
    looks(phone, "Crear una organización", "first-home")
    phone.follow("Crear una organización")
    phone.fill({"Nombre de la organización": f"Ejido de prueba {mark}", "Qué hace": "Operador de proyectos"})
    phone.press("Crear organización")


def supply_documents(phone, picture):
    phone.follow("Entregar documentos")
    looks(phone, "Guardar documentos", picture)
    for field in phone.page.locator("[type=file][data-missing]").all():
        field.set_input_files({"name": "acta.txt", "mimeType": "text/plain", "buffer": SOURCE.encode()})
    for box in phone.page.get_by_label("Firmo como").all():
        box.check()
    phone.press("Guardar documentos")
    phone.sees("Se guardaron los documentos")


def apply(phone, name, boundary):
    phone.follow(es("New project"))
    looks(phone, es("Choose a protocol"), "protocols")
    phone.page.locator(f'main a[href*="{MEXICO.id}"]').first.click()
    phone.fill({es("Project name"): name, es("Description"): SOURCE})
    phone.fill_inputs(MEXICO.project_model, FACTS, "project")
    looks(phone, es("Save draft"), "application")
    phone.press(es("Save draft"))
    looks(phone, '"El Encinal", pero aún no se ha añadido ningún terreno', "draft")
    phone.follow(es("Add an activity area"))
    phone.fill({es("Area name"): AREA, es("Area (hectares)"): "29", es("Boundary file"): boundary})
    looks(phone, es("Add area"), "area")
    phone.press(es("Add area"))
    supply_documents(phone, "application-documents")
    phone.follow(es("Send application"))
    looks(phone, es("Send application"), "send-application")
    phone.press(es("Send application"))


def wait_for_the_worker(phone):
    phone.page.locator(".stages").wait_for()
    phone.page.locator("#progress").wait_for(state="detached")
    phone.page.wait_for_load_state()


def draw_plots(phone, name):
    phone.take_up(es("Open a reporting period"), name)
    phone.fill_inputs(MEXICO.period_model, INPUTS, "period")
    looks(phone, es("Open period"), "period-form")
    phone.press(es("Open period"))
    wait_for_the_worker(phone)
    looks(phone, "Sortear la muestra", "period")
    phone.follow("Sortear la muestra")
    looks(phone, "al azar", "draw")
    phone.press("Sortear muestra")
    looks(phone, "Capturas aquí: 0 de", "sample")


def save_tree(phone, diameter):
    tree = {"species": "Pinus patula", "diameter": diameter, "height": "18.5", "vigor": "1"}
    for name, text in tree.items():
        phone.page.locator(f'[name="{name}"]').fill(text)
    phone.press("Guardar árbol")


def measure(phone):
    # Late in the evening in Mexico, UTC is a day ahead.
    today = datetime.now(UTC)
    phone.page.clock.set_fixed_time(today.replace(hour=3))
    phone.follow("Capturar lo que sigue")
    assert phone.page.input_value("[name=visited_on]") == str(today.date() - timedelta(days=1))
    looks(phone, "Agregar un árbol", "plot")
    assert phone.page.locator('[name="diameter"]').get_attribute("inputmode") == "decimal"
    phone.fill({"Unidad del diámetro": "cm", "Unidad de la altura": "m"})
    save_tree(phone, "1,234")
    looks(phone, "No se guardó nada", "plot-refused")
    save_tree(phone, "31,5")
    save_tree(phone, "315")
    looks(phone, "31.5 cm", "plot-entered")
    phone.page.get_by_role("link", name="Tachar").last.click()
    looks(phone, "315 cm", "strike-out")
    phone.press("Tachar")
    phone.follow("Siguiente parcela")
    phone.press("Esta parcela no tiene árboles")
    for plot in range(3, 31):
        phone.page.get_by_role("heading", name=f"Parcela {plot}", exact=True).wait_for()
        save_tree(phone, f"{31 + plot % 3}.5")
        phone.sees(f"Se guardó en Parcela {plot}")
        phone.follow("Siguiente parcela" if plot < 30 else "Volver a la muestra")
    looks(phone, "Capturas aquí: 30 de", "sample-entered")


def submit(phone):
    phone.follow("Pasar las capturas al reporte")
    phone.press("Pasar al reporte")
    wait_for_the_worker(phone)
    looks(phone, es("Credits calculated"), "result")
    # The project's equation gives kg. Half is carbon, and a tree of 30 cm or more stands for 25 a hectare.
    diameters = [31.5] + [31.5 + plot % 3 for plot in range(3, 31)]
    per_plot = sum(0.05 * cm**2 * 18.5**0.9 for cm in diameters) / 1000 * 0.5 * 44 / 12 / 30
    shown = re.search(r"al final del periodo\s+([\d.]+)", phone.page.inner_text("#result"))[1]
    assert float(shown) == pytest.approx(per_plot * 25 * 29, rel=0.002)
    supply_documents(phone, "report-documents")
    phone.follow(es("Submit report"))
    looks(phone, es("Submit report"), "submit")
    phone.press(es("Submit report"))
    looks(phone, "personal del registro", "submitted")


def test_a_technician_reports_from_a_phone_in_spanish(browser, server, tmp_path):
    name, boundary = f"Bosque de prueba {uuid.uuid4().hex[:6]}", tmp_path / "encinal.geojson"
    boundary.write_text(json.dumps({"type": "Polygon", "coordinates": [RING]}))
    phone = Window(browser, server, phone=True, language="es-MX", zone="America/Mexico_City")
    sign_up(phone)
    apply(phone, name, boundary)

    staff = Window(browser, server).sign_in("staff")
    staff.take_up("Review the application", name)
    staff.follow("Accept")
    staff.press("Accept project")

    draw_plots(phone, name)
    measure(phone)
    submit(phone)
    staff.page.goto("/")
    staff.sees(name)


def test_two_factor_login_can_be_set_up_in_the_demo_which_confirms_no_address(browser, server):
    phone = Window(browser, server, phone=True, language="es-MX")
    sign_up(phone)
    phone.page.goto("/organisation/")
    phone.follow("Verificación en dos pasos")
    phone.follow("Activar la verificación en dos pasos")
    phone.fill({"Contraseña": PASSWORD})
    phone.press("Confirmar")
    looks(phone, "QR", "two-factor")
    secret = phone.page.inner_text("#secret")
    now = list(yield_hotp_counters_from_time())[1]
    phone.fill({"Código del autenticador": format_hotp_value(hotp_value(secret, now))})
    phone.press("Activar")
    looks(phone, "Códigos de recuperación", "recovery-codes")
