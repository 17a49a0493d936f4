from quantification.cases import FolderSources, parse_case, run_case
from quantification.estimates import VISITORS_FILE, estimate
from quantification.pictures import UNEXPLAINED
from quantification.protocols.inputs import parse
from quantification.reference.table import ReferenceTable
from tests.support.paths import EXAMPLES


class SourcesWithTables(FolderSources):
    def __init__(self, folder, references):
        super().__init__(folder)
        self.references = references

    def reference(self, spec):
        if spec.name in self.references:
            return ReferenceTable(spec, self.references[spec.name].encode())
        return super().reference(spec)


def quantify(protocol, project, *periods, folder=EXAMPLES, references=None):
    """The outcomes of a case given as dicts. `references` maps a table's name to CSV that replaces it."""
    case = parse_case({"protocol": protocol, "project": project, "periods": list(periods)})
    return run_case(case, SourcesWithTables(folder, references or {}))


def codes(outcome, level):
    return {check.code for check in outcome.checks if check.level == level}


def steps_of(outcome):
    return {flow.label: flow.tco2e for flow in outcome.pictures.waterfall}


def explained(outcomes):
    """The same outcomes, once each one's waterfall is seen to add up."""
    for outcome in outcomes:
        assert UNEXPLAINED not in steps_of(outcome), steps_of(outcome)
    return outcomes


def estimated(protocol, facts, folder, **file):
    """A project that starts in 2030. `file` gives the CSV text of the visitor's table, under the name of its fact."""
    for name, text in file.items():
        (folder / VISITORS_FILE).write_text(text)
        facts = facts | {name: VISITORS_FILE}
    return estimate(protocol, parse(protocol.estimator.model, facts), folder, 2030)
