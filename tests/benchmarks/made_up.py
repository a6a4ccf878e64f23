"""Made-up dams as folders of tables. Each has readers to spare."""

from random import Random

from tests.benchmarks.site_tables import write_csv

# levels, blocks, instruments, readers' shift hours
DAMS = {
    "small": (3, 12, 260, (5, 5, 5)),
    "middling": (4, 20, 520, (6, 6, 6, 6)),
    "mixed-shifts": (5, 28, 950, (7, 7, 7, 5, 5, 4)),
}
_TYPES = [
    ("piezometer", "dip meter", 150, 40),
    ("joint meter", "dial gauge", 90, 25),
    ("pendulum", "coordinometer", 240, 8),
    ("strain meter", "readout box", 60, 20),
    ("weir", "", 100, 7),
]
_CALENDARS = {"twice a week": 6, "weekly": 36, "fortnightly": 28, "every 4 weeks": 30}


def write_dam(folder, name, seed):
    levels, blocks, instruments, shifts = DAMS[name]
    random = Random(f"{name} {seed}")
    junctions, galleries = [("Office", -60, 0, 100, "yes")], [("Access", "Office", "J0-0", "gallery")]
    for level in range(levels):
        for block in range(level, blocks - level + 1):
            here = f"J{level}-{block}"
            junctions.append((here, 40 * block, 8 * level, 100 - 18 * level, ""))
            if block > level:
                galleries.append((f"G{level}-{block}", f"J{level}-{block - 1}", here, "gallery"))
            if level and block in (level, blocks // 2, blocks - level):
                galleries.append((f"S{level}-{block}", f"J{level - 1}-{block}", here, "stairs"))
            if level and random.random() < 0.15:
                junctions.append((f"{here} end", 40 * block, 8 * level + random.randint(40, 160), 100 - 18 * level, ""))
                galleries.append((f"Adit {level}-{block}", here, f"{here} end", "gallery"))
    places, rows = [row[0] for row in galleries[1:] if row[3] == "gallery"], []
    while len(rows) < instruments:
        (kind,) = random.choices([row[0] for row in _TYPES], [row[3] for row in _TYPES])
        (calendar,), place = random.choices(list(_CALENDARS), _CALENDARS.values()), random.choice(places)
        for _ in range(random.randint(1, 3)):
            rows.append((f"I-{len(rows) + 1}", kind, place, random.randint(1, 39), calendar))
    tables = {
        "junctions": [("name", "x", "y", "elevation", "office"), *junctions],
        "galleries": [("name", "from", "to", "kind"), *galleries],
        "devices": [("name", "count", "weight_kg")]
        + [(row[1], len(shifts) - 1, kg) for row, kg in zip(_TYPES, (3, 1.5, 5, 2.5), strict=False)],
        "calendars": [("name", "cycle_weeks", "readings"), ("fortnightly", 2, 1), ("every 4 weeks", 4, 1)],
        "instrument_types": [("name", "device", "reading_seconds", "calendar"), *((*r[:3], "weekly") for r in _TYPES)],
        "instruments": [("tag", "type", "gallery", "chainage_m", "calendar"), *rows],
        "readers": [("name", "shift_hours", "carry_kg"), *((f"Reader {n}", h, 7) for n, h in enumerate(shifts, 1))],
        "settings": [("setting", "value"), ("reserve_percent", 10), ("break_minutes", 20)],
    }
    folder.mkdir(parents=True)
    for table, content in tables.items():
        write_csv(folder / f"{table}.csv", content)
    return folder
