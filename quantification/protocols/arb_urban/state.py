"""What one period hands to the next. Staff type it for a project that moves in, hence the bounds."""

from pydantic import NonNegativeFloat, NonNegativeInt

from quantification.protocols.arb_urban.period import Period, Year
from quantification.protocols.arb_urban.project import Project, Spending
from quantification.protocols.base import Step
from quantification.protocols.inputs import TableRef
from quantification.records import Record


class SiteCounts(Record):
    # Every site that the project has taken on. A lost tree leaves its site empty, so this never falls.
    designated: NonNegativeInt = 0
    standing: NonNegativeInt = 0
    dead: NonNegativeInt = 0

    @property
    def empty(self) -> int:
        return self.designated - self.standing


class Account(Record):
    """Tonnes of CO2e since commencement. Only `reductions` and `held` can fall."""

    reductions: float = 0.0
    released: float = 0.0
    forfeited: NonNegativeFloat = 0.0
    # Vintage → tonnes that wait for the net tree gain to recover.
    held: dict[int, NonNegativeFloat] = {}

    @property
    def shortfall(self) -> float:
        """What must grow back before new tonnes count."""
        return max(0.0, self.released + self.forfeited - self.reductions)

    @property
    def waiting(self) -> float:
        """The held tonnes that the reductions still back."""
        return min(sum(self.held.values()), max(0.0, self.reductions - self.released - self.forfeited))


class Budgets(Record):
    initial: Spending = {}
    latest: Spending = {}


class State(Record):
    last_year: Year | None = None
    last_crediting_year: int | None = None
    last_year_with_credits: int | None = None
    initial_stock_tc: NonNegativeFloat = 0.0
    stock_tc: NonNegativeFloat = 0.0
    census: TableRef | None = None
    equations_sha256: str = ""
    sites: SiteCounts = SiteCounts()
    # Year → trees planted less trees removed, for the years that a later rolling average needs.
    tree_gains: dict[int, int] = {}
    budgets: Budgets = Budgets()
    account: Account = Account()


ArbStep = Step[Project, Period, State]
