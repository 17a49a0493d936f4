"""The rows in which an operator reports fuel, mileage and equipment."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from quantification.messages import say, say_in
from quantification.protocols.arb_urban.constants import CITY_DRIVING_SHARE, DBH_CLASSES, FUELS, MACHINES, NATURAL_GAS
from quantification.protocols.inputs import SHARE, Amount, Ask, Count, FieldError, InputModel, Share

FUEL_LABELS = {key: fuel.label for key, fuel in FUELS.items()}
UNITS = {"gallons": say("gallons"), "therms": say("therms")}
LIQUID_LABELS = {key: label for key, label in FUEL_LABELS.items() if key != NATURAL_GAS}

# The choices are the keys of the protocol's tables, which a type checker cannot follow.
if TYPE_CHECKING:
    AnyFuel = str
    LiquidFuel = str
    MachineType = str
    DbhClass = str
else:
    AnyFuel = Literal[*FUELS]
    LiquidFuel = Literal[*LIQUID_LABELS]
    MachineType = Literal[*MACHINES]
    DbhClass = Literal[*DBH_CLASSES]

Mpg = Annotated[float, Field(ge=0.1, le=200)]
Prorated = Annotated[
    bool,
    Ask(
        say("Is this for all the trees that you manage?"),
        clause="6.2",
        help=say("The project then bears its share, by its number of sites."),
    ),
]


class FuelUse(InputModel):
    fuel: Annotated[AnyFuel, Ask(say("Fuel"), clause=say("Table 6.2"), labels=FUEL_LABELS)]
    gallons: Annotated[
        Amount | None, Ask(say("Volume burned in this period"), say("US gallons"), when={"fuel": tuple(LIQUID_LABELS)})
    ] = None
    therms: Annotated[
        Amount | None, Ask(say("Gas burned in this period"), UNITS["therms"], when={"fuel": (NATURAL_GAS,)})
    ] = None
    used_by: Annotated[
        Literal["vehicles", "equipment"],
        Ask(say("Burned in"), clause="5.1", labels={"vehicles": say("Vehicles"), "equipment": say("Equipment")}),
    ] = "vehicles"
    prorated: Prorated = False

    @property
    def unit(self) -> str:
        return "therms" if self.fuel == NATURAL_GAS else "gallons"

    @model_validator(mode="after")
    def _in_its_unit(self) -> Self:
        wrong = "gallons" if self.unit == "therms" else "therms"
        if getattr(self, wrong) is not None:
            raise FieldError(
                wrong, say("{fuel} is given in {unit}.", fuel=FUEL_LABELS[self.fuel], unit=UNITS[self.unit])
            )
        if getattr(self, self.unit) is None:
            raise FieldError(self.unit, say("This is required."))
        return self


class VehicleUse(InputModel):
    fuel: Annotated[LiquidFuel, Ask(say("Fuel"), clause=say("Table 6.2"), labels=LIQUID_LABELS)]
    miles: Annotated[Amount, Ask(say("Distance driven in this period"), say("miles"))]
    city_mpg: Annotated[Mpg, Ask(say("Fuel economy in the city"), say("miles a gallon"))]
    highway_mpg: Annotated[Mpg, Ask(say("Fuel economy on the highway"), say("miles a gallon"))]
    city_share: Annotated[
        Share, Ask(say("Share of miles in the city"), SHARE, "6.2", say("Change it only from fleet records."))
    ] = CITY_DRIVING_SHARE
    prorated: Prorated = False


class EquipmentUse(InputModel):
    type: Annotated[
        MachineType,
        Ask(say("Equipment"), clause=say("Table 6.3"), labels={key: kind.label for key, kind in MACHINES.items()}),
    ]
    hours: Annotated[Amount, Ask(say("Running time in this period"), say("hours"))]
    hp: Annotated[Annotated[float, Field(gt=0, le=5000)], Ask(say("Maximum power"), "hp")]


class TreeWork(InputModel):
    activity: Annotated[
        Literal["pruning", "removal"],
        Ask(say_in("tree work", "Work"), labels={"pruning": say("Pruning"), "removal": say_in("tree work", "Removal")}),
    ]
    dbh_class: Annotated[
        DbhClass,
        Ask(
            say("Diameter class"),
            clause=say("Table 6.4"),
            labels={size: say("{size} inches", size=size) for size in DBH_CLASSES},
        ),
    ]
    trees: Annotated[Count, Ask(say("Trees worked on in this period"), say("trees"))]
