from quantification.messages import say

NAMES = {"US": say("United States"), "MX": say("Mexico")}


def country_name(code: str) -> str:
    return NAMES.get(code, code)
