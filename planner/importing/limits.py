"""The most that one import may hold. Past these, a file is refused before it is read any further."""

FILE_BYTES = 20 << 20
TOTAL_BYTES = 50 << 20
UNPACKED_BYTES = 120 << 20  # what one workbook unpacks to
FILES = 50
SHEETS = 100  # in one workbook
ROWS = 100_000  # in one sheet
COLUMNS = 200
CELLS = 2_000_000  # in one import
LOG_BYTES = 100 << 20  # logs of readings have limits of their own, beside the others
LOG_ROWS = 1_100_000  # and readings, in one import
LOG_COLUMNS = 16_384
LOG_CELLS = 12_000_000
CELL_LENGTH = 32_767  # as in Excel
NUMBER = 1_000_000_000
LINES = 50_000  # in the drawings of one import
POINTS = 200_000
NEIGHBOURS = 2_000_000  # pairs of drawn points and segments that lie close together
ERRORS = 1_000  # listed; the rest are counted
