"""The words that people use for tables, columns and choices, in English and Portuguese. The likeliest come first."""

from __future__ import annotations

import re
from collections.abc import Iterable

from django.utils.translation import gettext_noop

from planner.importing.cells import keyword
from planner.importing.numbers import UNITS


def _spellings(words: dict[str, str]) -> dict[str, list[str]]:
    return {name: [keyword(word) for word in (name, *others.split(","))] for name, others in words.items()}


def _meanings(words: dict[str, str]) -> dict[str, str]:
    return {spelling: name for name, spellings in _spellings(words).items() for spelling in spellings if spelling}


TABLE_NAMES = _meanings(
    {
        "settings": "site settings, configurações, definições",
        "junctions": "junction, nodes, junções, junção, nós, entroncamentos, cruzamentos",
        "galleries": "gallery, galerias, galeria, trechos, edges, edge list, links, ways",
        "bends": "curvas, vértices",
        "devices": "device, equipment, dispositivos, equipamentos, aparelhos",
        "calendars": "calendar, calendários, calendário, frequências",
        "instrument_types": "instrument type, instrumenttypes, types, tipos, tipos de instrumento, "
        "tipos de instrumentos, tipos instrumento, tipos instrumentos",
        "instruments": "instrument, instrument register, instrumentos, instrumento",
        "readers": "reader, technicians, leituristas, leitores, técnicos",
        "absences": "absence, holidays, ausências, afastamentos, feriados",
        "alert_levels": "alerts, níveis de alerta, alertas",
        "readings": "log, reading log, log of readings, leituras, registro de leituras, medições, measurements",
    }
)
GUIDE_SHEETS = ("read me", "readme", "example", "instructions", "instrucoes", "exemplo")

_PLACES = "location, local, localização, place, local de instalação, structure, estrutura, area"
VAGUE_PLACES = [keyword(word) for word in _PLACES.split(",")]  # in a register: perhaps a gallery, perhaps a remark
HEADINGS = _spellings(
    {
        "name": "nome, id, code, código, designação",
        "tag": "instrument tag, instrument id, etiqueta, código, code, identificação, identificador, instrument, "
        "instrumento, id, name, nome, sensor, sensor id, tag no, tag number, instrument no, instrument number, "
        "instrument name, instrument code, código do instrumento, nome do instrumento, id do instrumento, sigla",
        "x": "easting, east, este, leste, coordenada x, x coordinate, utm e, utm x, coordenada e, coord x",
        "y": "northing, north, norte, coordenada y, y coordinate, utm n, utm y, coordenada n, coord y",
        "elevation": "cota, elevação, z, elev, altitude",
        "longitude": "lon, lng, long, longitude deg, longitude dd, longitude wgs84",
        "latitude": "lat, latitude deg, latitude dd, latitude wgs84",
        "office": "is office, escritório, sede",
        "from": "de, start, from junction, origem, início, desde, start date, first day, data inicial, data de início, "
        "from node, start node, start junction",
        "to": "para, até, end, to junction, destino, fim, until, till, end date, last day, data final, data de fim, "
        "to node, end node, end junction",
        "length_m": "length, comprimento, extensão, distance, distância",
        "kind": "tipo, type, categoria",
        "one_way": "oneway, sentido único, mão única, unidirecional",
        "walk_through": "walkthrough, walk end to end, percorrer inteira",
        "basis": "made up as",
        "round": "named round, roteiro, roteiro de leitura",
        "quantities": "grandezas, grandeza, what is written down",
        "low": "lowest value, low limit, lower limit, valor mínimo, limite inferior",
        "high": "highest value, high limit, upper limit, valor máximo, limite superior",
        "count": "quantity, qty, quantidade, qtd, qtde",
        "weight_kg": "weight, peso, mass, massa",
        "cycle_weeks": "cycle, weeks, ciclo, semanas, semanas do ciclo",
        "combinations": "combinações, combinação",
        "readings": "leituras, number of readings, número de leituras",
        "min_gap_days": "min gap, minimum gap, least gap, intervalo mínimo, intervalo min",
        "max_gap_days": "max gap, maximum gap, longest gap, intervalo máximo, intervalo max",
        "at_least": "minimums, pelo menos, no mínimo, mínimos",
        "device": "dispositivo, equipamento, aparelho, equipment, readout, readout unit, readout device, "
        "reading device, "
        "equipamento de leitura, aparelho de leitura, leitora",
        "devices": "dispositivos, equipamentos, aparelhos, device, equipment",
        "reading_seconds": "reading time, reading, seconds, tempo de leitura, tempo leitura, segundos de leitura, "
        "segundos leitura, leitura, segundos, time per reading, time to read, reading duration, duration, duração, "
        "minutes per reading, seconds per reading, reading minutes, tempo por leitura, minutos por leitura",
        "calendar": "calendário, frequency, frequência, periodicidade, reading frequency, freq, reading freq, "
        "read frequency, monitoring frequency, measurement frequency, frequency of reading, frequency of readings, "
        "frequência de leitura, frequência de leituras, frequência da leitura, frequência leitura, freq leitura, "
        "freq de leitura, periodicidade de leitura, periodicidade da leitura, periodicidade das leituras, how often, "
        "reading interval, interval, intervalo, intervalo de leitura, reading schedule, schedule",
        "sample_kg": "sample, sample weight, amostra, peso da amostra",
        "type": "instrument type, tipo, tipo de instrumento, tipo do instrumento, type of instrument, sensor type",
        "types": "instrument types, tipos, tipos de instrumento",
        "gallery": f"galeria, trecho, {_PLACES}",
        "junction": "junção, node, entroncamento, cruzamento, nó",
        "chainage_m": "chainage, progressiva, estaca, estaqueamento, station, sta, stationing, ch",
        "last_read": "last reading, last read date, última leitura, data da última leitura, last reading date, "
        "date last read, date of last reading, last read on, last measured, last measurement, latest reading, "
        "data última leitura, última medição, data da última medição",
        "priority": "prioridade",
        "status": "estado, situação, state, active, is active, ativo",
        "speed_m_s": "speed, walking speed, velocidade",
        "shift_hours": "shift, turno, jornada, horas de turno, horas do turno, horas turno, carga horária, "
        "hours per day, hours a day, daily hours, working hours, work hours, hours, shift length, horas por dia, "
        "horas diárias, jornada diária, horas",
        "carry_kg": "carry, carries, carga, carga máxima",
        "work_days": "workdays, working days, dias de trabalho, dias trabalho, dias úteis",
        "sample_capacity_kg": "sample capacity, capacidade de amostras, capacidade de amostra, capacidade amostras",
        "reader": "leiturista, leitor, technician, técnico, person, employee, pessoa, funcionário",
        "notes": "note, comments, comment, remarks, notas, observações, observação, obs, reason, motivo, "
        "description, descrição, holiday, feriado",
        "setting": "configuração, definição",
        "value": "valor, values, valores, measured value, valor lido",
        "period": "período",
        "yearly": "every year, each year, season, seasonal, anual, todo ano, sazonal",
        "last_year": "último ano",
        "date": "data, reading date, date of reading, date read, read on, data da leitura, data leitura, timestamp, "
        "time stamp, datetime, date time, date and time, data hora, data e hora, datahora, day, dia",
        "time": "hora, horário, reading time, time of day, hora da leitura",
        "state": "estado, status, situação",
        "note": "notes, comments, comment, remarks, remark, nota, notas, observações, observação, obs, reason, motivo",
    }
)
_ALL_HEADINGS = {spelling for spellings in HEADINGS.values() for spelling in spellings}

FLAGS = _meanings({"yes": "y, true, 1, x, sim, s, verdadeiro", "no": "n, false, 0, não, falso"})
ALL = ("all", "todos", "todas")
NONE = ("none", "nenhum", "nenhuma")
UNKNOWN = ("unknown", "desconhecido")
NO_DATE = ("never", "nunca", "n a", *NONE)
NO_VALUE = ("", "nan", "na", "n a", "n d", "nd", "null", "none")
TOTALS = ("total", "totals", "grand total", "sum", "total geral", "totais", "soma")

PRIORITIES = {
    keyword(word): level
    for level, words in enumerate(
        [
            "very low, lowest, muito baixa, mínima",
            "low, baixa, baixo",
            "medium, normal, moderate, média, médio",
            "high, alta, alto",
            "very high, highest, critical, muito alta, crítica, crítico, máxima",
        ],
        1,
    )
    for word in words.split(",")
}
# The usual kinds of instrument: (name, the device that it is read with, the letters that its tags start with)
USUAL_TYPES = (
    (gettext_noop("piezometer"), "dip meter", "pz pzo pzm piez"),
    (gettext_noop("observation well"), "dip meter", "ow"),
    (gettext_noop("pendulum"), "coordinometer", "pd pi"),
    (gettext_noop("inclinometer"), "inclinometer probe", "inc"),
    (gettext_noop("extensometer"), "dial gauge", "ex ext"),
    (gettext_noop("joint meter"), "dial gauge", "jm"),
    ("crack meter", "dial gauge", ""),
    ("thermometer", "readout box", ""),
    ("strain gauge", "readout box", ""),
    *((name, "", "") for name in ("weir", "drain", "staff gauge", "rain gauge", "survey point", "tiltmeter")),
    ("piezômetro", "pio elétrico", ""),
    ("medidor de nível de água", "pio elétrico", "mna ina"),
    ("pêndulo", "coordinômetro", ""),
    ("inclinômetro", "torpedo", ""),
    ("extensômetro", "relógio comparador", ""),
    ("medidor de junta", "relógio comparador", ""),
    ("termômetro", "leitora", ""),
    ("medidor de vazão", "", "mv"),
    *((name, "", "") for name in ("vertedor", "dreno", "régua", "pluviômetro", "marco superficial")),
)

CHOICES = {
    "kind": _meanings(
        {
            "gallery": "galleries, galeria, galerias, tunnel, túnel, adit, corridor, corredor",
            "stairs": "stair, staircase, stairway, steps, escada, escadas, escadaria",
            "ladder": "ladders, escada de marinheiro, escada marinheiro, escada de mão, escada vertical",
            "lift": "lifts, elevator, elevators, elevador, elevadores, ascensor",
            "road": "roads, estrada, estradas, rua, via",
        }
    ),
    "period": _meanings(
        {
            "half-month": "half a month, halfmonth, quinzena, quinzenal",
            "month": "1 month, monthly, mês, mensal",
            "2 months": "two months, bimestre, bimestral, 2 meses",
            "quarter": "3 months, quarterly, trimestre, trimestral, 3 meses",
            "half-year": "6 months, half a year, halfyear, half-yearly, semester, semestre, semestral, 6 meses",
            "year": "1 year, 12 months, yearly, annual, ano, anual",
        }
    ),
    "basis": _meanings({"straight": "straight line, linha reta", "assumed": "suposto"}),
    "language": _meanings({"en-gb": "en, english, inglês", "pt-br": "pt, portuguese, português, português do Brasil"}),
    "reader_habit": _meanings(
        {"keep": "same, habit, manter, mesmo", "rotate": "rotation, rodízio, rotação", "any": "none, qualquer"}
    ),
    "state": _meanings(
        {
            "done": "read, ok, made, complete, completed, feita, feito, lida, lido, realizada, realizado",
            "skipped": "skip, missed, not read, not done, pulada, pulado, não lida, não lido, não realizada",
        }
    ),
    "status": _meanings(
        {
            "active": "ativo, ativa, activo, activa, in service, operational, operacional, em operação, operante, "
            "yes, true, sim, ok, okay, good, working, functioning, functional, normal, operating, in use, bom, "
            "funcionando, em funcionamento, em uso",
            "inactive": "inativo, inativa, inactivo, out of service, suspended, suspenso, disabled, paused, "
            "fora de serviço, fora de operação, inaccessible, maintenance, em manutenção, no, false, não",
            "faulty": "not working, not ok, broken, damaged, defective, failed, blocked, danificado, avariado, "
            "defeituoso, com defeito, "
            "quebrado, inoperante, obstruído",
            "automated": "automatic, automatizado, automático",
            "retired": "decommissioned, removed, abandoned, destroyed, lost, desativado, desactivado, removido, "
            "abandonado, destruído",
        }
    ),
}

OFFICE_WORDS = (*HEADINGS["office"], "site office", "dam office")  # as the tag or type of a row


def heading_forms(text: str) -> list[tuple[str, str]]:
    """A heading as it stands, then without a unit at its end: (words, unit)."""
    words = keyword(text).split()
    forms = [(" ".join(words), "")]
    for length in (2, 1):
        name, unit = words[:-length], " ".join(words[-length:])
        if name and unit in UNITS:
            forms.append((" ".join(name[:-1] if name[-1] in ("in", "em") else name), unit))
    return forms


def singular(name: str) -> str:
    """A key under which `Piezômetros` is `piezometro`. It is no word to show."""
    return " ".join(re.sub("(?<=[rz])es$|(?<=[a-z]{2}[^s])s$", "", word) for word in keyword(name).split())


def usual_type(name: str) -> tuple[str, str] | None:
    """The usual kind that these words tell of, and its device."""
    words = f" {singular(name)} "
    return next(((kind, device) for kind, device, _tags in USUAL_TYPES if f" {singular(kind)} " in words), None)


def heads_a_log(cells: Iterable[object]) -> bool:
    return any(isinstance(cell, str) and is_date_heading(cell) for cell in cells)


def is_date_heading(text: str) -> bool:
    """A remark in brackets does not count: `Date (dd/mm/yyyy)`."""
    return keyword(without_brackets(text)) in HEADINGS["date"]


def without_brackets(text: str) -> str:
    return re.sub(r" ?[(\[][^()\[\]]*[)\]]$", "", text[:300])


def is_heading(text: str) -> bool:
    return any(words in _ALL_HEADINGS for words, _unit in heading_forms(text))
