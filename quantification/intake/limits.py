"""What a table may hold. Past these comes a refusal, or a value that is never used."""

from quantification.messages import say

MAX_TABLE_BYTES = 500 * 10**6
MAX_ROWS = 10_000_000
MAX_COLUMNS = 500
MAX_DBH_CM = 400
MAX_HEIGHT_M = 120
TOO_MANY_ROWS = say("The table has more than {limit:,} rows, which is the limit.", limit=MAX_ROWS)
