"""Small made-up projects that tests take through the registry."""

UTILITY = {
    "entity": "utility",
    "commencement_date": "2020-01-01",
    "planned_sites": 12000,
    "required_by_law": False,
    "natural_forest": False,
    "initial_stock_tc": 0,
    "initial_stock_source": "Every site was empty",
}
PLANTING = {
    "method": "single-tree",
    "climate_zone": "MidWst",
    "planting_date": "2010-04-24",
    "planted_10_feet_apart": True,
}


def year(number):
    return {"year": number, "fuel": [{"fuel": "motor-gasoline", "gallons": 2}]}


def hackberries(count, dbh_cm=40.4, *, latitude=41.0):
    """Each is the tree of ARB Appendix B.1, with 476.66 kg of carbon. They stand 11 m apart."""
    rows = (f"T{n},Celtis occidentalis,{dbh_cm},15.6,{latitude + n / 10000:.4f},-93.0" for n in range(count))
    return "\n".join(["tree_id,species,dbh_cm,height_m,latitude,longitude", *rows]).encode()


# 100 × 0.47666 t C × 3.67 − 2 gallons × 8.78 kg = 174.92 t.
CREDITS_OF_100_HACKBERRIES = 174


def large_deciduous_sites(count, *, latitude=42.0):
    rows = (f"S{n},BDL,{latitude + n / 10000:.4f},-93.0,2010-04-24" for n in range(count))
    return "\n".join(["site_id,tree_type,latitude,longitude,planted_on", *rows]).encode()


# Table 4: 1,000 sites × 3.97885 t × 80% survival × the first 10% = 318.3 t, of which ceil(5%) goes to the pool.
CREDITS_OF_1000_SITES = {"gross": 318, "pool": 16, "operator": 302}
