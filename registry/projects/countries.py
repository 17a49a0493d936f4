NAMES = {"US": "United States", "MX": "Mexico"}


def country_name(code: str) -> str:
    return NAMES.get(code, code)
