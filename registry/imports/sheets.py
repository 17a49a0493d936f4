"""The sheets of an import. The blank template and the reader both come from these.

The names of sheets, columns and choices are matched against files, so they are English for every reader.
"""

from quantification.intake.spec import Column, ColumnKind, TableSpec
from quantification.messages import say


def _column(
    name: str, label: str, help: str, kind: ColumnKind = "text", *, required: bool = False, among: str = ""
) -> Column:
    choices = dict.fromkeys(among.split(), ())
    return Column(name, label, "choice" if among else kind, (label,), required=required, choices=choices, help=help)


PROJECT = _column("project", "Project", say("Its id in the earlier registry."), required=True)
KEY = _column("key", "Key", say("A dotted key from the template's Keys sheet."), required=True)
VALUE = _column("value", "Value", say("A row with no value is passed over."))

ORGANISATIONS = TableSpec(
    "organisations",
    "Organisations",
    (
        _column("name", "Name", say("Every operator and holder that the other sheets name."), required=True),
        _column("kind", "Kind", say("An operator may hold credits too."), required=True, among="operator holder"),
        _column("email", "Admin e-mail", say("This person is invited as its first admin.")),
        _column("exists", "Already here", say("Yes, to use the organisation that has this name here."), among="yes no"),
    ),
)
PROJECTS = TableSpec(
    "projects",
    "Projects",
    (
        PROJECT,
        _column("name", "Name", say("It is public."), required=True),
        _column("protocol", "Protocol", say("Its id, from the template's Keys sheet."), required=True),
        _column("country", "Country", say("An ISO code, such as US."), required=True),
        _column("operator", "Operator", say("A name from the Organisations sheet."), required=True),
        _column("accepted_on", "Accepted on", say("Its calendar of duties starts here."), "date", required=True),
        _column("hectares", "Hectares", say("The size of its activity area."), "number", required=True),
        _column("status", "Status", say("Accepted, if empty."), among="accepted suspended completed terminated"),
        _column("description", "Description", say("It is public.")),
        _column("boundary", "Boundary file", say("The name of a boundary file that you upload too.")),
        _column("disallowed", "Credits disallowed", say("Earned, but never issued and never to be."), "integer"),
        _column(
            "compensated", "Credits made good", say("Retired for its losses, by a pool or the operator."), "integer"
        ),
    ),
)
FACTS = TableSpec("facts", "Facts", (PROJECT, KEY, VALUE))
STATE = TableSpec("state", "State", (PROJECT, KEY, VALUE))
CREDITS = TableSpec(
    "credits",
    "Credits",
    (
        PROJECT,
        _column("prefix", "Serial prefix", say("A serial is this, a hyphen and a number."), required=True),
        _column("first", "First number", say("The first serial of the range."), "integer", required=True),
        _column("last", "Last number", say("The last, which is included."), "integer", required=True),
        _column("vintage", "Vintage", say("A year."), "integer", required=True),
        _column(
            "status", "Status", say("Where the range is now."), required=True, among="held pooled retired cancelled"
        ),
        _column("holder", "Holder", say("Empty for credits that are in the pool, or that left it.")),
        _column("quantity", "Quantity", say("If given, it is checked against the numbers."), "integer"),
        _column("beneficiary", "Beneficiary", say("Of retired credits. It is public.")),
        _column("purpose", "Purpose", say("Of retired credits. It is public.")),
        _column("retired_on", "Retired on", say("Required of credits that a holder retired."), "date"),
        _column(
            "old_serials", "Serials as written", say("The range in the earlier registry's own form, if that differs.")
        ),
    ),
)
POOLS = TableSpec(
    "pools",
    "Pools",
    (
        _column("programme", "Programme", say("Its code, such as CFC."), required=True),
        _column("balance", "Balance", say("It must equal this import's pooled ranges."), "integer", required=True),
    ),
)
SHEETS = (ORGANISATIONS, PROJECTS, FACTS, STATE, CREDITS, POOLS)
