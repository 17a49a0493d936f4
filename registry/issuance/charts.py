"""The pictures of a result and of a project, which need its issuances as well as its runs."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from django.db.models import Q, Sum

from quantification.messages import say, say_in
from quantification.pictures import Pictures, StockPoint
from registry.core.charts.bars import Bar, waterfall
from registry.core.charts.columns import ColumnChart, yearly_chart
from registry.core.charts.lines import LineChart, line_chart
from registry.core.charts.plot import Series
from registry.issuance.models import Issuance
from registry.ledger.models import Batch, Status
from registry.reporting.models import Run

STOCKS = (
    Series("stock", say("Carbon stock")),
    Series("forecast", say("Forecast stock"), continues="stock"),
    Series("baseline", say("Baseline")),
)
SCHEDULE = (
    Series("issued", say_in("credits", "Issued before")),
    Series("now", say("This period, as calculated")),
    Series("forecast", say_in("credits", "Still to come")),
)


@dataclass(frozen=True)
class ResultCharts:
    waterfall: list[Bar]
    stocks: LineChart | None
    schedule: ColumnChart | None
    has_later_releases: bool


def charts_of(run: Run) -> ResultCharts:
    """As things stood when the run was made: later periods never change its pictures."""
    project, pictures = run.period.project, run.outcome.pictures
    before = project.issuances.filter(standing_revision__lt=run.standing_revision)
    earlier = list(before.select_related("run").order_by("number"))
    return ResultCharts(
        waterfall(pictures.waterfall),
        stock_chart([*(issuance.run for issuance in earlier), run]),
        _schedule(run, earlier),
        bool(pictures.schedule),
    )


def stock_chart(runs: Iterable[Run]) -> LineChart | None:
    """`runs` go from first to last. Measurements add up over them, but only the last one's forecast stands."""
    points: dict[int, StockPoint] = {}
    for run in runs:
        points = {year: point for year, point in points.items() if not point.is_forecast}
        for point in Pictures.model_validate(run.result["pictures"]).stocks:
            if not (point.is_forecast and point.year in points):
                points[point.year] = point
    by_year = {
        year: {"forecast" if point.is_forecast else "stock": point.stock_tco2e, "baseline": point.baseline_tco2e}
        for year, point in points.items()
    }
    return line_chart(STOCKS, by_year)


def _schedule(run: Run, earlier: list[Issuance]) -> ColumnChart | None:
    imported_or_earlier = Q(issuance_id=None) | Q(issuance_id__in=[issuance.id for issuance in earlier])
    batches = Batch.objects.filter(imported_or_earlier, project_id=run.period.project_id)
    by_year: dict[int, dict[str, float]] = defaultdict(dict)
    for year, credits in batches.order_by().values_list("vintage").annotate(credits=Sum("quantity")):
        by_year[year]["issued"] = int(credits)
    for vintage in run.outcome.vintages:
        by_year[vintage.year]["now"] = vintage.gross
    for release in run.outcome.pictures.schedule:
        by_year[release.year]["forecast"] = by_year[release.year].get("forecast", 0) + release.credits
    return yearly_chart(SCHEDULE, by_year)


def credit_chart(by_vintage: Mapping[int, Mapping[str, int]]) -> ColumnChart | None:
    return yearly_chart([Series(status.value, status.label) for status in Status], by_vintage)
