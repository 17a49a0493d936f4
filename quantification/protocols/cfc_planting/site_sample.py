"""The sample of tree sites: how large it must be, and that it comes from the planted sites."""

from collections.abc import Callable
from statistics import NormalDist

import pandas as pd

from quantification import rounding
from quantification.errors import InputError, Problem
from quantification.messages import joined, say, say_count
from quantification.protocols.cfc_planting.constants import GROWTH_CHECK_YEAR
from quantification.protocols.cfc_planting.inputs import PlantingStep, SitePopulation
from quantification.protocols.cfc_planting.planting_list import PlantingList, read_new_list, sort_out
from quantification.protocols.cfc_planting.tables import LIVE, PLANTING_LIST, SAMPLE_SIZE, SITE_SAMPLE
from quantification.protocols.cfc_shared.uploads import read_upload
from quantification.protocols.inputs import TableRef

CLAUSE = say("Part Three, 2")
PROBLEMS_SHOWN = 20


def size_next_sample(step: PlantingStep, sites: int, listed: PlantingList | None) -> SitePopulation:
    """Fixed a milestone ahead, so that the draw and the check on it cannot disagree."""
    table = step.reference(SAMPLE_SIZE)
    if not table.rows:
        raise InputError(say('The table "{table}" is empty. Ask registry staff to load it.', table=SAMPLE_SIZE.title))
    row = step.rely_on(table, table.rows[0])
    z = NormalDist().inv_cdf((1 + row["confidence"]) / 2)
    unlimited = z**2 * row["survival"] * (1 - row["survival"]) / row["margin"] ** 2
    size = step.trace.line(
        "next_sample_size",
        say("Sites to sample at the next milestone"),
        rounding.ceil(unlimited / (1 + (unlimited - 1) / sites)),
        say("sites"),
        formula=say("ceil(n / (1 + (n − 1) / sites)), where n = z² × survival × (1 − survival) / margin²"),
        inputs={"sites": sites, "z": z} | {name: row[name] for name in ("confidence", "margin", "survival")},
        clause=CLAUSE,
        ruling=say("The protocol's calculator is not public, so Cochran's formula for a share is used."),
    )
    if listed is None or not listed.names_every_site:
        return SitePopulation(sample_size=size, draw_size=size)
    draw_size = rounding.ceil(size * listed.rows["site_id"].nunique() / sites)
    return SitePopulation(site_list=listed.ref, sample_size=size, draw_size=draw_size)


def read_site_list(step: PlantingStep) -> PlantingList | None:
    """The planting site by site: as given after planting, or as this period spells out a list of counts."""
    known, given = step.state.population.site_list, step.period.sites
    if known and given:
        raise InputError(say("The project's sites are already listed, and that list cannot change."), field="sites")
    if known:
        rows = step.earlier_table(known, PLANTING_LIST)
        return sort_out(known, rows, step.project.climate_zone, "sample")
    if given is None:
        return None
    listed = read_new_list(step, given, "sites")
    if not listed.names_every_site:
        raise InputError(say("This list needs a row for each site, with its id."), field="sites", file=given.file)
    if (found := listed.sites_by_type()) != (planted := step.state.planting.sites):
        message = say(
            "This list has {found}, but the planting had {planted}. They must agree.",
            found=_counts(found),
            planted=_counts(planted),
        )
        raise InputError(message, field="sites", file=given.file)
    # The draw was sized before this list came, so each site that does not count would shrink the sample.
    ids = listed.rows["site_id"]
    _refuse(given, listed.rows[ids.notna() & ~ids.isin(listed.counted["site_id"])], _does_not_count, field="sites")
    return listed


def _does_not_count(site: str) -> str:
    return say(
        'Site "{site}" does not count as planted. List only the sites that were credited, as they were then.', site=site
    )


def _counts(sites: dict[str, int]) -> str:
    return joined(
        (say("{count:,} {tree_type}", count=count, tree_type=kind) for kind, count in sorted(sites.items())), ", "
    )


def read_sample(step: PlantingStep, listed: PlantingList | None) -> pd.DataFrame:
    """The sampled sites that were credited, with `type`, `live` and `dbh_cm`."""
    ref, visited = read_upload(step, step.period.sample, SITE_SAMPLE, "sample")
    _refuse(
        ref,
        visited[visited["site_id"].duplicated()],
        lambda site: say('Site "{site}" is in the sample twice.', site=site),
    )
    types = _stated_types(step, ref, visited) if listed is None else _listed_types(ref, visited, listed)
    sample = visited.assign(type=types, live=visited["status"].isin(LIVE), dbh_cm=visited["dbh_cm"].astype(float))
    sample = sample[sample["type"].isin(list(step.state.planting.sites))]
    if sample.empty:
        raise InputError(say("The sample has none of the sites that were credited."), field="sample", file=ref.file)
    if step.period.milestone >= GROWTH_CHECK_YEAR:
        unmeasured = sample[sample["live"] & sample["dbh_cm"].isna()]
        _refuse(ref, unmeasured, _needs_diameter)
    _check_size(step, len(sample), len(visited))
    results: dict[str, pd.Series] = {
        say("Counted as tree type"): sample["type"],
        say("Counted as alive"): sample["live"],
    }
    step.trace.per_tree(ref.file, sample, results)
    return sample


def _needs_diameter(site: str) -> str:
    return say(
        'Site "{site}" has a live tree, which needs its diameter. If it is below breast height, write 0.1.', site=site
    )


def _listed_types(ref: TableRef, visited: pd.DataFrame, listed: PlantingList) -> pd.Series:
    known = listed.rows["site_id"]
    strangers = visited[~visited["site_id"].isin(known[known.isin(visited["site_id"])])]
    _refuse(ref, strangers, lambda site: say('Site "{site}" is not in the planting list.', site=site))
    drawn = listed.counted[listed.counted["site_id"].isin(visited["site_id"])]
    return visited["site_id"].map(dict(zip(drawn["site_id"], drawn["type"], strict=True)))


def _stated_types(step: PlantingStep, ref: TableRef, visited: pd.DataFrame) -> pd.Series:
    if visited["tree_type"].isna().any():
        raise InputError(
            say(
                "The planting list did not name each site. Upload a list of sites, or give every sampled "
                "site's tree type."
            ),
            field="sample",
            file=ref.file,
        )
    types = visited["tree_type"].astype(str)
    for tree_type, sampled in sorted(types.value_counts().items()):
        if sampled > (planted := step.state.planting.sites.get(str(tree_type), 0)):
            message = say(
                "The sample has {sampled:,} sites of type {tree_type}, but {planted:,} were planted.",
                sampled=sampled,
                tree_type=tree_type,
                planted=planted,
            )
            raise InputError(message, field="sample", file=ref.file)
    step.trace.finding(
        "sample-not-listed",
        CLAUSE,
        say("The planting is known only by counts, so nothing here shows that the sample was drawn at random from it."),
        say("Upload a list of sites for the registry to draw from, or show the verifier the inventory and the draw."),
    )
    return types


def _refuse(ref: TableRef, rows: pd.DataFrame, fault: Callable[[str], str], *, field: str = "sample") -> None:
    if rows.empty:
        return
    shown = rows.head(PROBLEMS_SHOWN)
    problems = [
        Problem(fault(site), field, ref.file, int(row))
        for site, row in zip(shown["site_id"], shown["row"], strict=True)
    ]
    if more := len(rows) - len(shown):
        message = say_count("{count:,} more row has the same fault.", "{count:,} more rows have the same fault.", more)
        problems.append(Problem(message, field, ref.file))
    raise InputError.of(problems)


def _check_size(step: PlantingStep, sampled: int, visited: int) -> None:
    population = step.state.population
    step.trace.line(
        "sites_sampled",
        say("Sites sampled"),
        sampled,
        say("sites"),
        formula=say("sites_visited − sites that were never credited"),
        inputs={"sites_visited": visited, "sites_required": population.sample_size},
        clause=CLAUSE,
    )
    if sampled < population.sample_size and visited < population.draw_size:
        step.trace.blocker(
            "sample-too-small",
            CLAUSE,
            say(
                "The sample has {sampled:,} of the planted sites, and {sample_size:,} are required.",
                sampled=sampled,
                sample_size=population.sample_size,
            ),
            say_count(
                "Visit {count:,} more site, drawn at random.",
                "Visit {count:,} more sites, drawn at random.",
                population.sample_size - sampled,
            ),
        )
