"""Columns that several tables share. A protocol adapts one with `dataclasses.replace`.

Where a file has several of a column's headers, the one listed first wins. Spanish and French are model-translated."""

from quantification.intake.spec import Column, TableSpec
from quantification.messages import say


def spellings(text: str) -> tuple[str, ...]:
    return tuple(spelling.strip() for spelling in text.split(","))


TREE_ID = Column(
    "tree_id",
    say("Tree or site id"),
    "text",
    spellings(
        "site id, unique id, asset id, id arbol, id arbre, identifiant unique, identifiant, identificador, idbase, id, "
        "tree number, tree no, tree num, tag, tag number, tag no, numero arbol, no arbol, num arbol, numero arbre, "
        "no arbre, tree, arbol, arbre"
    ),
)
PLOT = Column(
    "plot",
    say("Plot"),
    "text",
    spellings(
        "plot id, plot number, plot no, parcela, id parcela, numero parcela, no parcela, sitio, id sitio, "
        "numero sitio, no sitio, placette, id placette, numero placette, no placette, parcelle"
    ),
    required=True,
    fill_down=True,
)
SCIENTIFIC_NAME_HEADERS = spellings(
    "scientific name, botanical name, latin name, species scientific name, species botanical, genus species, "
    "spc latin, spp bot, sci name, scientific, botanical, botanic name, latin, taxon, nombre cientifico, "
    "nombre botanico, nom scientifique, nom latin, nom botanique, essence latin"
)
COMMON_NAME_HEADERS = spellings(
    "common name, species common name, species common, spc common, spp com, common, nombre comun, nombre vulgar, "
    "nom commun, nom francais, libelle francais, essence fr"
)
SPECIES = Column(
    "species",
    say("Species"),
    "species",
    (
        *SCIENTIFIC_NAME_HEADERS,
        *spellings("species, species name, specific epithet, epithet, especie, espece, espece var, essence"),
        *COMMON_NAME_HEADERS,
        *spellings("species code, spp code, sp code, codigo especie, clave especie, code essence, spp, sp, esp"),
    ),
    required=True,
    blank_ok=True,
)
GIRTH_HEADERS = spellings(
    "girth, circumference, cbh, gbh, circ, girth breast height, circumference breast height, circunferencia, "
    "circunferencia normal, perimetro, cap, circonference, chp"
)
DBH = Column(
    "dbh_cm",
    say("Diameter at breast height"),
    "diameter",
    (
        *spellings(
            "dbh, diameter breast height, dsh, diameter, diam, dap, diametro normal, diametro altura pecho, dn, "
            "diametro, dhp, diametre hauteur poitrine, diametre, dia"
        ),
        *GIRTH_HEADERS,
    ),
    required=True,
)
HEIGHT = Column(
    "height_m",
    say("Height"),
    "height",
    spellings("total height, height, ht, tot ht, hgt, altura total, altura, at, hauteur totale, hauteur"),
)
STATUS = Column(
    "status",
    say("Status"),
    "choice",
    spellings("tree status, site status, status code, statuscd, live dead, estatus, estado arbol, vivo muerto, statut"),
    choices={
        "alive": spellings(
            "live, living, active, existing, in service, planted, healthy, excellent, very good, good, fair, poor, "
            "very poor, critical, dying, vivo, viva, sano, bueno, buena, regular, malo, mala, vivant, vivante, sain, "
            "bon, moyen, mauvais, deperissant"
        ),
        "dead": spellings(
            "standing dead, dead standing, snag, muerto, muerta, muerto en pie, seco, mort, morte, mort sur pied"
        ),
        "stump": spellings("stumps, tocon, souche"),
        "vacant": spellings(
            "vacant site, empty, empty site, empty plot, no tree, no trees, removed, missing, felled, planting site, "
            "potential site, vacante, vacio, vacia, sin arbol, sin arboles, retirado, removido, talado, derribado, "
            "vide, emplacement vide, emplacement libre, sans arbre, abattu, enleve"
        ),
    },
)
LATITUDE = Column("latitude", say("Latitude"), "latitude", spellings("lat, latitud, gps latitude, gps lat"))
LONGITUDE = Column(
    "longitude",
    say("Longitude"),
    "longitude",
    spellings("lon, long, lng, longitud, gps longitude, gps lon, gps long"),
)
PLANTED_ON = Column(
    "planted_on",
    say("Date planted"),
    "date",
    spellings(
        "planting date, plant date, planted, planted date, fecha plantacion, fecha siembra, date plantation, "
        "plante le, year planted, planting year, ano plantacion, annee plantation"
    ),
)
MEASURED_ON = Column(
    "measured_on",
    say("Date measured"),
    "date",
    spellings(
        "measurement date, measured, inventory date, survey date, inspection date, fecha medicion, fecha inventario, "
        "date mesure, date releve, date inventaire, date, fecha"
    ),
)
COVER = Column(
    "cover",
    say("Cover class"),
    "choice",
    spellings("land cover, land cover class, class, cobertura, clase cobertura, clase, couvert, couverture, classe"),
    required=True,
    choices={
        "tree": spellings(
            "trees, tree/shrub, trees/shrubs, canopy, tree cover, tree canopy, canopy cover, forest, arbol, arboles, "
            "arbolado, copa, dosel, bosque, arbre, arbres, canopee, foret"
        ),
        "other": spellings(
            "no tree, no trees, non tree, not tree, not a tree, no canopy, non canopy, non forest, grass, herbaceous, "
            "steppe, shrub, shrubs, lawn, crop, cropland, agriculture, impervious, pervious, surface, building, "
            "buildings, road, roads, pavement, soil, bare, ground, rock, water, no arbol, sin arbol, sin arboles, "
            "otro, pasto, pastizal, arbusto, cultivo, suelo, desnudo, agua, camino, edificio, non arbre, sans arbre, "
            "autre, herbe, pelouse, arbuste, sol, nu, eau, route, batiment"
        ),
    },
)

TREES = TableSpec(
    "trees",
    say("Tree inventory"),
    (TREE_ID, SPECIES, DBH, HEIGHT, STATUS, LATITUDE, LONGITUDE, PLANTED_ON, MEASURED_ON),
    id_column="tree_id",
)
CANOPY_POINTS = TableSpec(
    "canopy-points",
    say("Canopy points"),
    (
        Column("point_id", say("Point id"), "text", spellings("id, point, id punto, punto")),
        COVER,
        LATITUDE,
        LONGITUDE,
    ),
    id_column="point_id",
)
_SHARED = (PLOT, COVER, *TREES.columns)


def shared_form(column: Column) -> Column | None:
    """The shared column that a protocol's own is a form of. Its spellings apply too, after the protocol's."""
    if column.name in ("tree_id", "site_id"):
        return TREE_ID
    alike = (shared for shared in _SHARED if shared.kind == column.kind)
    if column.kind in ("text", "choice", "date"):
        return next((shared for shared in alike if shared.name == column.name), None)
    return next(alike, None)


def header_spellings(column: Column) -> tuple[str, ...]:
    shared = shared_form(column)
    if shared is None:
        return (column.name, column.label, *column.headers)
    if column.kind == "species":
        # A scientific name says more than a column called "Species" beside it.
        return (*shared.headers, column.name, column.label, *column.headers)
    return (column.name, column.label, *column.headers, shared.name, *shared.headers)
