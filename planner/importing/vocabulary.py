"""The words that people use for tables, columns and choices, in English and Portuguese. The likeliest come first."""

from __future__ import annotations

import re
from collections.abc import Iterable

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
        "galleries": "gallery, galerias, galeria, trechos",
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

HEADINGS = _spellings(
    {
        "name": "nome, id, code, código, designação",
        "tag": "instrument tag, instrument id, etiqueta, código, code, identificação, identificador, instrument, "
        "instrumento, id, name, nome, sensor, sensor id",
        "x": "easting, east, este, leste, coordenada x",
        "y": "northing, north, norte, coordenada y",
        "elevation": "cota, elevação, z, elev, altitude",
        "longitude": "lon, lng, long",
        "latitude": "lat",
        "office": "is office, escritório, sede",
        "from": "de, start, from junction, origem, início, desde, start date, first day, data inicial, data de início",
        "to": "para, até, end, to junction, destino, fim, until, till, end date, last day, data final, data de fim",
        "length_m": "length, comprimento, extensão, distance, distância",
        "kind": "tipo, type, categoria",
        "one_way": "oneway, sentido único, mão única, unidirecional",
        "walk_through": "walkthrough, walk end to end, percorrer inteira",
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
        "device": "dispositivo, equipamento, aparelho, equipment",
        "devices": "dispositivos, equipamentos, aparelhos, device, equipment",
        "reading_seconds": "reading time, reading, seconds, tempo de leitura, tempo leitura, segundos de leitura, "
        "segundos leitura, leitura, segundos",
        "calendar": "calendário, frequency, frequência, periodicidade",
        "sample_kg": "sample, sample weight, amostra, peso da amostra",
        "type": "instrument type, tipo, tipo de instrumento",
        "types": "instrument types, tipos, tipos de instrumento",
        "gallery": "galeria, trecho",
        "junction": "junção, node, entroncamento, cruzamento, nó",
        "chainage_m": "chainage, progressiva, estaca, estaqueamento",
        "last_read": "last reading, last read date, última leitura, data da última leitura",
        "priority": "prioridade",
        "status": "estado, situação, state, active, is active, ativo",
        "speed_m_s": "speed, walking speed, velocidade",
        "shift_hours": "shift, turno, jornada, horas de turno, horas do turno, horas turno, carga horária",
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
            "yes, true, sim",
            "inactive": "inativo, inativa, inactivo, out of service, suspended, suspenso, disabled, paused, "
            "fora de serviço, fora de operação, inaccessible, maintenance, em manutenção, no, false, não",
            "faulty": "broken, damaged, defective, failed, blocked, danificado, avariado, defeituoso, com defeito, "
            "quebrado, inoperante, obstruído",
            "automated": "automatic, automatizado, automático",
            "retired": "decommissioned, removed, abandoned, destroyed, lost, desativado, desactivado, removido, "
            "abandonado, destruído",
        }
    ),
}


def heading_forms(text: str) -> list[tuple[str, str]]:
    """A heading as it stands, then without a unit at its end: (words, unit)."""
    words = keyword(text).split()
    forms = [(" ".join(words), "")]
    for length in (2, 1):
        name, unit = words[:-length], " ".join(words[-length:])
        if name and unit in UNITS:
            forms.append((" ".join(name[:-1] if name[-1] in ("in", "em") else name), unit))
    return forms


def heads_a_log(cells: Iterable[object]) -> bool:
    return any(isinstance(cell, str) and is_date_heading(cell) for cell in cells)


def is_date_heading(text: str) -> bool:
    """A remark in brackets does not count: `Date (dd/mm/yyyy)`."""
    return keyword(without_brackets(text)) in HEADINGS["date"]


def without_brackets(text: str) -> str:
    return re.sub(r" ?[(\[][^()\[\]]*[)\]]$", "", text[:300])


def is_heading(text: str) -> bool:
    return any(words in _ALL_HEADINGS for words, _unit in heading_forms(text))
