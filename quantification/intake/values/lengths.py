"""Diameters in cm and heights in m. The unit comes from the cell, the header or the person, and is never guessed."""

import math
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from quantification.intake.columns import GIRTH_HEADERS
from quantification.intake.headers import UNITS, Header, rank
from quantification.intake.inquiry import Inquiry
from quantification.intake.spec import Column
from quantification.intake.values.cells import Cells, matches
from quantification.intake.values.numbers import Style, read_numbers
from quantification.intake.wording import plain, quoted
from quantification.messages import capitalised, say
from quantification.units import CM_PER_INCH, M_PER_FOOT

_CM_PER = {"cm": 1, "mm": 0.1, "m": 100, "in": CM_PER_INCH, "ft": 100 * M_PER_FOOT}
_NAMES = {
    "in": say("inches"),
    "cm": say("centimetres"),
    "mm": say("millimetres"),
    "ft": say("feet"),
    "m": say("metres"),
}
_OPTIONS = {"diameter": ("dbh_unit", ("in", "cm", "mm")), "height": ("height_unit", ("ft", "m"))}
_BETWEEN_STEMS = r"\s*[;+&]\s*|,\s+"
# Enough to keep every digit that was measured, and to bring 11.811023622 in back to exactly 30 cm.
DECIMALS = 8


def read_heights(cells: Cells, column: Column, style: Style, inquiry: Inquiry) -> np.ndarray:
    return (_read_cm(cells, column, cells.header, style, inquiry) / 100).round(DECIMALS)


def read_diameters(cells: Cells, column: Column, first: Header, style: Style, inquiry: Inquiry) -> np.ndarray:
    """`first` is the first stem's header, which may state the unit for all. Stems in one cell become one diameter."""
    several = matches(cells.values, rf"[^eE]({_BETWEEN_STEMS})")
    if several.any():
        texts = pc.replace_substring_regex(cells.values.fill_null(""), r"([eE])\+|^\+", r"\1")
        stems = pc.split_pattern_regex(texts, _BETWEEN_STEMS)
        owners = pc.list_parent_indices(stems).to_numpy()
        parts = replace(cells, values=stems.flatten(), codes=stems.offsets.to_numpy()[cells.codes])
        sizes = _read_cm(parts, column, first, style, inquiry)
        combined = np.sqrt(np.bincount(owners, np.where(sizes < 0, np.nan, sizes) ** 2))
        centimetres = np.where(several, combined, sizes[stems.offsets.to_numpy()[:-1]])
        inquiry.note_rows(say("Stems in one cell were combined by basal area"), cells.rows_of(several & (combined > 0)))
    else:
        centimetres = _read_cm(cells, column, first, style, inquiry)
    return (centimetres / math.pi if is_girth(first, inquiry) else centimetres).round(DECIMALS)


def require_one_unit(units: Cells, column: Column, inquiry: Inquiry) -> None:
    """A column of units is only a check on the unit that was used."""
    used = inquiry.units.get(column.name)
    stated = (UNITS.get(plain(text or "").rstrip(".")) for text in units.values[:1000].to_pylist())
    other = [code for code, unit in enumerate(stated) if unit not in (None, used)]
    if used and other:
        text, place = units.first(np.isin(np.arange(len(units.values)), other))
        message = say(
            "This row's unit is {text}, but the diameters are read in {used}. All must have one unit.",
            text=quoted(text),
            used=used,
        )
        raise inquiry.error(message, **place)


def is_girth(header: Header, inquiry: Inquiry) -> bool:
    return inquiry.options.dbh_measure == "girth" or (
        inquiry.options.dbh_measure is None and rank(header, GIRTH_HEADERS, measure=True) is not None
    )


def _read_cm(cells: Cells, column: Column, first: Header, style: Style, inquiry: Inquiry) -> np.ndarray:
    numbers, suffix = read_numbers(cells, column, style, inquiry)
    bare = suffix.is_null().to_numpy(zero_copy_only=False)
    own = pa.array([_CM_PER[unit] for unit in UNITS.values()]).take(pc.index_in(suffix, pa.array(list(UNITS))))
    unit = _unit(cells.header if cells.header.meaning.unit else first, column, (bare & (numbers > 0)).any(), inquiry)
    return numbers * np.where(bare, _CM_PER[unit or "cm"], own.to_numpy(zero_copy_only=False))


def _unit(header: Header, column: Column, needed: bool, inquiry: Inquiry) -> str | None:
    option, units = _OPTIONS[column.kind]
    stated, given = header.meaning.unit, getattr(inquiry.options, option)
    if stated and given and stated != given:
        message = say(
            "The header says {stated}, but {chosen} were chosen. "
            "Leave the unit unchosen or, if the header is wrong, correct it in the file.",
            stated=_NAMES[stated],
            chosen=_NAMES[given],
        )
        raise inquiry.error(message, column=header.name)
    if stated or (given and needed):
        inquiry.units.setdefault(column.name, stated or given)
    elif needed:
        question = say("The file does not say in which unit {header} is. Which is it?", header=quoted(header.name))
        inquiry.ask([option], question, {unit: capitalised(_NAMES[unit]) for unit in units}, column=header.name)
    return stated or given
