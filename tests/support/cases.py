from quantification.cases import FolderSources, parse_case, run_case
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
