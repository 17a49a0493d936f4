"""Puts each installed protocol's input models into the OpenAPI schema."""

from typing import Any

from quantification.protocols import all_protocols


def add_protocol_schemas(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    schemas = result.setdefault("components", {}).setdefault("schemas", {})
    for protocol in all_protocols():
        for part, model in (("facts", protocol.project_model), ("inputs", protocol.period_model)):
            schema = model.model_json_schema(ref_template=f"#/components/schemas/{protocol.id}.{{model}}")
            schemas |= {f"{protocol.id}.{name}": inner for name, inner in schema.pop("$defs", {}).items()}
            schemas[f"{protocol.id}.{part}"] = schema
    return result
