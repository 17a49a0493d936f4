"""A 10-acre wood, zoned commercial: 90% of its stock is avoided, and 9 acres × 120 = 1,080 t of soil carbon."""

WOOD = {
    "location": "urban-area",
    "precipitation_in": 40,
    "canopy": 0.9,
    "climate_zone": "MidWst",
    "zones": [{"use": "non-residential", "acres": 10}],
    "land": "private",
    "credit_right": "owner",
    "commitment": "easement",
    "commitment_years": 100,
    "commitment_date": "2019-03-01",
    "application_date": "2019-06-01",
    "previously_protected": False,
    "non_forest_use_allowed": True,
    "overlay": "none",
    "developed_perimeter": 0.5,
}


def zoned(*zones, **facts):
    return WOOD | {"zones": list(zones)} | facts


def measured(mean, error=100, day="2020-01-15", method="inventory", **inputs):
    stock = {"method": method, "mean_tco2e": mean, "standard_error_tco2e": error, "source": "A forester's report"}
    return {"date": day, "stock": stock, **inputs}


def by_table(*stands, day="2020-01-15", **canopy):
    cover = canopy or {"canopy": 1, "canopy_source": "LiDAR"}
    return {"date": day, "stock": {"method": "gtr-table", "stands": list(stands), **cover}}


def by_plots(file, plot_acres=0.1):
    return {"date": "2020-01-15", "stock": {"method": "plot-inventory", "plot_acres": plot_acres, "plots": file}}
