"""The largest problem that is accepted. Past these, a file is refused before any memory is set aside for it."""

FILE_BYTES = 64 << 20
ID_LENGTH = 1_000
NUMBER = 1_000_000_000
DAYS = 371
LINKS = 50_000
TASKS = 50_000
READERS = 1_000
DEVICES = 200
COMBINATIONS = 10_000  # in one calendar
LEADERS = 20  # in a chain of `read_with`
TASK_DAYS = 5_000_000  # tasks x days
READER_DAYS = 30_000  # readers x days
ROUTE_TABLE = 50_000_000  # readers x days x places with tasks
WALK_TABLE = 150_000_000  # nodes with tasks x all nodes x different sets of closed links
SECONDS = 86_400
THREADS = 64
