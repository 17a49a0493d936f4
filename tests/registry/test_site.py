import pytest
from django.core.management import call_command
from drf_spectacular.generators import SchemaGenerator


@pytest.mark.django_db
def test_the_migrations_match_the_models(capsys):
    call_command("makemigrations", "--check", "--dry-run")
    assert "No changes" in capsys.readouterr().out


def test_the_api_schema_is_valid_and_has_each_protocols_inputs(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    schemas = SchemaGenerator().get_schema(public=True)["components"]["schemas"]
    assert schemas["arb-urban-2010.facts"]["properties"]["initial_stock_tc"]["x-unit"] == "t C"
