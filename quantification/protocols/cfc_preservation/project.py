"""What a preservation project states once, when it applies."""

import math
from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from quantification.messages import say, say_in
from quantification.protocols.cfc_preservation import constants as c
from quantification.protocols.cfc_shared.zones import ZONE_LABELS, ClimateZone
from quantification.protocols.dates import anniversary
from quantification.protocols.inputs import SHARE, Amount, Ask, Count, Day, FieldError, InputModel, Name, Share

Acres = Annotated[float, Field(ge=0.001, le=10**7)]
Use = Literal["residential", "non-residential", "farmland", "other", "vegetated"]
USE_LABELS = {
    "residential": say("Residential"),
    "non-residential": say("Commercial, industrial or mixed use"),
    "farmland": say("Farmland"),
    "other": say("Another non-residential use"),
    "vegetated": say("A use that keeps live ground cover, such as grass playfields"),
}
# For use inside a sentence.
USE_NAMES = {
    "residential": say_in("zoning", "residential"),
    "non-residential": say_in("zoning", "non-residential"),
    "farmland": say_in("zoning", "farmland"),
    "other": say_in("zoning", "other"),
    "vegetated": say_in("zoning", "vegetated"),
}
BUILT_ON = ("non-residential", "farmland", "other")
RESIDENTIAL = {"use": ("residential",)}
NON_RESIDENTIAL = {"use": BUILT_ON}
PAVED = {"use": ("residential", *BUILT_ON)}


class Zone(InputModel):
    use: Annotated[Use, Ask(say("What zoning allowed here"), clause="10.2, 10.4", labels=USE_LABELS)]
    acres: Annotated[Acres, Ask(say("Area"), say("acres"), "1.4")]
    dwellings: Annotated[Count | None, Ask(say("Dwellings allowed"), say("dwellings"), "10.2.B", when=RESIDENTIAL)] = (
        None
    )
    buildable_sq_ft: Annotated[
        Amount | None,
        Ask(
            say("Floor space allowed"),
            say("sq ft"),
            "12.5",
            say("Needed only if you name other parcels."),
            when=NON_RESIDENTIAL,
        ),
    ] = None
    impervious_limit: Annotated[
        Share | None,
        Ask(
            say("Most that may be paved or built on"),
            SHARE,
            "10.4",
            say("Leave blank if the rules set no limit. Farmland and other uses must give one."),
            when=PAVED,
        ),
    ] = None
    existing_impervious_acres: Annotated[
        Amount, Ask(say("Already paved or built on"), say("acres"), "10.4", when=PAVED)
    ] = 0

    @model_validator(mode="after")
    def _fits_its_use(self) -> Self:
        if self.use == "residential" and self.dwellings is None:
            raise FieldError("dwellings", say("A residential zone needs the number of dwellings that zoning allowed."))
        if self.use in ("farmland", "other") and self.impervious_limit is None:
            raise FieldError("impervious_limit", say("This use has no default limit. Give one, or 0 to claim no soil."))
        if self.existing_impervious_acres > self.acres:
            raise FieldError(
                "existing_impervious_acres",
                say("This cannot be more than the zone's {acres:g} acres.", acres=self.acres),
            )
        return self


class Parcel(InputModel):
    name: Annotated[Name, Ask(say("Address or parcel number"), clause="12.5")]
    use: Annotated[Use, Ask(say("Zoning"), clause="10.5.A", labels=USE_LABELS)]
    in_same_urban_area: Annotated[bool | None, Ask(say("Is it in the project's urban area?"), clause="10.5.A")] = None
    acres: Annotated[Acres, Ask(say("Area"), say("acres"), "10.5.C")]
    tree_cover: Annotated[Share, Ask(say("Tree cover"), SHARE, "10.5.C")]
    existing_dwellings: Annotated[Count, Ask(say("Dwellings now"), say("dwellings"), "12.5", when=RESIDENTIAL)] = 0
    added_dwellings: Annotated[
        Count, Ask(say("Dwellings that could be added"), say("dwellings"), "12.5", when=RESIDENTIAL)
    ] = 0
    existing_sq_ft: Annotated[Amount, Ask(say("Floor space now"), say("sq ft"), "12.5", when=NON_RESIDENTIAL)] = 0
    added_sq_ft: Annotated[
        Amount, Ask(say("Floor space that could be added"), say("sq ft"), "12.5", when=NON_RESIDENTIAL)
    ] = 0


class Project(InputModel):
    location: Annotated[
        Literal["urban-area", "incorporated", "unincorporated", "watershed", "right-of-way", "adjoining", "elsewhere"]
        | None,
        Ask(
            say("Where the land lies"),
            clause="1.3",
            labels={
                "urban-area": say("In a Census urban area"),
                "incorporated": say("In an incorporated city or town"),
                "unincorporated": say("In an unincorporated town or urban area that state law designates"),
                "watershed": say("On municipal land kept for source water or watershed protection"),
                "right-of-way": say("In a transport or utility right of way that reaches one of these"),
                "adjoining": say("On contiguous parcels, one of which shares a line with such a boundary"),
                "elsewhere": say("None of these"),
            },
            section=say("The land"),
        ),
    ] = None
    precipitation_in: Annotated[
        Annotated[float, Field(ge=0, le=1000)] | None,
        Ask(
            say("Yearly precipitation"),
            say("inches"),
            "1.4",
            say("From a government map, or the nearest station's ten-year mean."),
        ),
    ] = None
    canopy: Annotated[
        Share | None,
        Ask(say("Tree canopy"), SHARE, "1.4.C", say("At least 80%, or 60% where under 20 inches fall a year.")),
    ] = None
    climate_zone: Annotated[
        ClimateZone | None, Ask(say("Climate zone"), help=say("Used only to estimate co-benefits."), labels=ZONE_LABELS)
    ] = None
    zones: Annotated[
        list[Zone],
        Field(min_length=1),
        Ask(
            say("Zoning before preservation"),
            clause="10.2, 10.4",
            help=say("Together, the whole project area."),
            item=say("zone"),
        ),
    ]

    land: Annotated[
        Literal["private", "public"] | None,
        Ask(
            say("Who owns the land"),
            clause="4.1",
            labels={"private": say("A private owner"), "public": say("A public body")},
            section=say("Ownership and commitment"),
        ),
    ] = None
    credit_right: Annotated[
        Literal["owner", "right-of-way-easement", "agreement", "none"] | None,
        Ask(
            say("Your right to the credits"),
            clause="1.5",
            labels={
                "owner": say("We own the land"),
                "right-of-way-easement": say("We hold a public right-of-way easement, and answer for its trees"),
                "agreement": say("The landowner has signed them over to us"),
                "none": say("None of these"),
            },
        ),
    ] = None
    agreement_recorded: Annotated[
        bool | None,
        Ask(
            say("Is that agreement in the county's public records?"),
            clause="1.5.C",
            when={"credit_right": ("agreement",), "land": ("private",)},
        ),
    ] = None
    commitment: Annotated[
        Literal["easement", "government-plan"] | None,
        Ask(
            say("What preserves the trees"),
            clause="4.1",
            labels={
                "easement": say("A recorded easement"),
                "government-plan": say("A government's management plan or protected status (public land only)"),
            },
        ),
    ] = None
    commitment_years: Annotated[
        Annotated[int, Field(ge=1, le=999)] | None,
        Ask(say("Its term"), say("years"), "4.1", say("Write 999 if it is perpetual.")),
    ] = None
    commitment_date: Annotated[Day | None, Ask(say("Date it was recorded or adopted"), clause="5")] = None
    application_date: Annotated[
        Day | None, Ask(say("Date of this application"), clause="5", help=say("Within a year of the commitment."))
    ] = None

    previously_protected: Annotated[
        bool | None,
        Ask(say("Did anything already forbid removing the trees?"), clause="4.2", section=say("Threat of loss")),
    ] = None
    non_forest_use_allowed: Annotated[
        bool | None, Ask(say("Did the land's designation allow a non-forest use?"), clause="4.3.A")
    ] = None
    overlay: Annotated[
        Literal["none", "ruled-developable", "prohibits"] | None,
        Ask(
            say("Overlay zone, such as wetland or critical area"),
            clause="4.3.A",
            labels={
                "none": say("There is none"),
                "ruled-developable": say("There is one, but the registry has ruled that it allows development"),
                "prohibits": say("There is one that forbids all development"),
            },
        ),
    ] = None
    developed_perimeter: Annotated[
        Share | None,
        Ask(
            say("Perimeter that bordered developed or non-forest land"),
            SHARE,
            "4.3.B",
            say("One of three tests must be met: half the perimeter, the land's value, or an appraisal."),
        ),
    ] = None
    land_value_usd_per_acre: Annotated[
        Amount | None, Ask(say("Sale price or assessed value of the bare land"), say("USD per acre"), "4.3.C")
    ] = None
    land_value_date: Annotated[Day | None, Ask(say("Date of that sale or assessment"), clause="4.3.C")] = None
    appraised_higher_if_converted: Annotated[
        bool | None,
        Ask(say("Does a state-certified appraiser's study value the land higher if cleared?"), clause="4.3.D"),
    ] = None

    displacement_sites_identified: Annotated[
        bool,
        Ask(
            say("Could other parcels in the urban area take the development?"),
            clause="10.5",
            help=say("Without them, 28.8% of the biomass credits and 57.1% of the soil credits are deducted."),
            section=say("Displaced development"),
        ),
    ] = False
    displacement_parcels: Annotated[
        list[Parcel],
        Ask(say("Those parcels"), clause="12.5", when={"displacement_sites_identified": (True,)}, item=say("parcel")),
    ] = []

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        names = [parcel.name.strip().casefold() for parcel in self.displacement_parcels]
        for index, name in enumerate(names):
            if name in names[:index]:
                raise FieldError(f"displacement_parcels.{index}.name", say("This parcel is listed twice."))
        return self

    @property
    def acres(self) -> float:
        # Rounded, so that zones which add up to exactly 20 acres are not a hair above.
        return round(math.fsum(zone.acres for zone in self.zones), 9)

    def has_soil_credit(self, zone_number: int) -> bool:
        return 1 <= zone_number <= len(self.zones) and self.zones[zone_number - 1].use != "vegetated"

    @property
    def minimum_canopy(self) -> float | None:
        if self.precipitation_in is None:
            return None
        return c.MINIMUM_CANOPY_WET if self.precipitation_in >= c.WET_PRECIPITATION_IN else c.MINIMUM_CANOPY_DRY

    @property
    def commitment_end(self) -> date | None:
        if self.commitment_date is None or self.commitment_years is None:
            return None
        return anniversary(self.commitment_date, max(self.commitment_years, c.COMMITMENT_YEARS))


def zone_name(number: int, zone: Zone) -> str:
    return say("Zone {number} ({use})", number=number, use=USE_NAMES[zone.use])
