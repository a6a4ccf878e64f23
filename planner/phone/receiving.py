"""Entries that a phone has queued. Each counts once, however often it comes, and none is ever thrown away.

A phone may hold entries from an earlier release of its page, so a field here may be added but never changed.
"""

from __future__ import annotations

import datetime as dt
import json
import logging
import re
from typing import Annotated, Any, Literal
from uuid import UUID

import pydantic
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import OperationalError, transaction
from django.utils.translation import gettext as _
from pydantic import BaseModel, ConfigDict, Field

from planner.access import Role, own_reader, role_of
from planner.fieldwork.findings import fresh_jpeg, note_finding
from planner.fieldwork.log import LogWriter, delete_entry, writing
from planner.fieldwork.marks import EARLIEST_READING
from planner.models import FieldFinding, Mark, Site
from planner.models.fields import NAME_LENGTH
from planner.models.fieldwork import REASON_LENGTH
from planner.models.findings import NOTE_LENGTH
from planner.phone.clock import Moment, true_time

logger = logging.getLogger(__name__)

MOST_ENTRIES = 200
Key = Annotated[int, Field(ge=1, lt=2**63)]
Seconds = Annotated[float, Field(ge=-1e12, le=1e12)]


class PhoneEntry(BaseModel):
    """A reading, a skip, a finding, or the undoing of the entry that it `replaces`."""

    model_config = ConfigDict(allow_inf_nan=False)

    uid: UUID
    kind: Literal["done", "skipped", "finding", "undo"] = "done"
    made: Seconds | None = None
    contact: tuple[Seconds, Seconds] | None = None
    instrument: Key | None = None
    tag: str = ""  # as the phone knew it, in case the instrument is gone
    round: dt.date | None = None
    reader: str = ""
    value: str = ""
    first_value: str = ""
    note: str = ""
    seconds: Annotated[float, Field(ge=0, le=1e9)] | None = None
    replaces: UUID | Key | None = None  # an earlier uid, or an id in the log
    finding: Literal["leak", "crack", "damage", "other"] = "other"
    place: str = ""  # the name of a gallery or a junction
    photo: str = ""  # base64


class Delivery(BaseModel):
    """`sent` is the sender's clock, in seconds since 1970. Each of `entries` has a `uid` of its own."""

    model_config = ConfigDict(allow_inf_nan=False)

    sent: Seconds | None = None
    entries: Annotated[list[dict[str, Any]], Field(max_length=MOST_ENTRIES)]


def receive(site: Site, user: User, delivery: Delivery, now: dt.datetime | None = None) -> list[str]:
    """The uids that are now safe here. One that the log cannot take becomes a finding, for a planner to enter."""
    now, safe = now or site.now(), []
    keys = {int(key) for data in delivery.entries if re.fullmatch("[0-9]{1,18}", key := str(data.get("instrument")))}
    photos = [_photo(data.get("photo")) for data in delivery.entries]  # before the lock, as this takes a moment
    with writing(site, keys, user) as log:
        receiver = _Receiver(log, user, delivery.sent, now)
        for data, photo in zip(delivery.entries, photos, strict=True):
            try:
                with transaction.atomic():
                    safe += receiver.take(data, photo)
            except OperationalError:
                raise
            except Exception:  # it stays on the phone, and must not hold up the others
                logger.exception("An entry from a phone could not be kept.")
    return safe


def _photo(encoded: object) -> bytes | ValidationError | None:
    try:
        return fresh_jpeg(encoded) if isinstance(encoded, str) and encoded else None
    except ValidationError as error:
        return error


def _text(text: str, longest: int) -> str:
    return text.replace("\x00", "").encode(errors="replace").decode()[:longest]


class _Receiver:
    def __init__(self, log: LogWriter, user: User, sent: float | None, now: dt.datetime) -> None:
        self.log, self.site, self.user, self.sent, self.now = log, log.site, user, sent, now
        self.is_planner = role_of(user, log.site) == Role.PLANNER
        self.name = str(own_reader(user, log.site) or user.get_username())

    def take(self, data: dict[str, Any], photo: bytes | ValidationError | None) -> list[str]:
        try:
            uid = UUID(str(data.get("uid")))
        except ValueError:
            return []
        if not self.site.receipts.filter(uid=uid).exists():
            made = None
            try:
                with transaction.atomic():
                    made = self._apply(PhoneEntry.model_validate(data), photo)
            except ValidationError as error:
                self._keep(data, " ".join(error.messages), photo)
            except pydantic.ValidationError as error:
                self._keep(data, "{loc[0]}: {msg}.".format_map(error.errors()[0]), photo)
            self.site.receipts.create(uid=uid, entry_id=made)
        return [str(data["uid"])]

    def _apply(self, entry: PhoneEntry, photo: bytes | ValidationError | None) -> int | None:
        moment = true_time(self.now, self.sent, entry.made, entry.contact, entry.round)
        reader = _text(entry.reader, NAME_LENGTH) if self.is_planner and entry.reader else self.name
        if entry.kind == "finding":
            self._finding(entry, moment, reader, photo)
            return None
        old = self._replaced(entry)
        if entry.kind == "undo":
            if old:
                delete_entry(old, self.user)
            return None
        mark = old or self._new_mark(entry, moment, reader)
        doubt = "" if moment.is_sure or old else _("The phone's clock was changed, so this time may be wrong.")
        mark.state, mark.value, mark.first_value = entry.kind, entry.value, entry.first_value
        mark.reason, mark.note = "", _text(f"{entry.note} {doubt}".strip(), REASON_LENGTH)
        same = self.site.marks.filter(instrument=mark.instrument_id, date=mark.date, state=mark.state).exclude(
            pk=mark.pk
        )
        taken = set(same.values_list("time", flat=True))
        while mark.time in taken:  # two phones in one second
            mark.time = (dt.datetime.combine(mark.date, mark.time or dt.time()) + dt.timedelta(seconds=1)).time()
        return self.log.save(mark).pk

    def _new_mark(self, entry: PhoneEntry, moment: Moment, reader: str) -> Mark:
        date, planned = moment.at.date(), entry.round
        is_for_round = planned is not None and planned != date and planned - date <= EARLIEST_READING
        return Mark(
            site=self.site,
            instrument_id=entry.instrument or 0,
            date=date,
            time=moment.at.time(),
            planned_for=planned if is_for_round else None,
            reader_name=reader,
            seconds=entry.seconds if moment.is_sure else None,
        )

    def _replaced(self, entry: PhoneEntry) -> Mark | None:
        """A reader can correct only their own. Anything else that they send is one more entry."""
        key: Any = entry.replaces
        if isinstance(key, UUID):
            key = self.site.receipts.filter(uid=key).values_list("entry_id", flat=True).first()
        old = self.site.marks.filter(pk=key, instrument=entry.instrument).first() if key else None
        return old if old and (self.is_planner or old.marked_by_id == self.user.pk) else None

    def _finding(self, entry: PhoneEntry, moment: Moment, reader: str, photo: bytes | ValidationError | None) -> None:
        site, place = self.site, _text(entry.place, NAME_LENGTH)
        lost = _("Its photo could not be kept. %s") % photo.messages[0] if isinstance(photo, ValidationError) else ""
        finding = FieldFinding(
            site=site,
            kind=entry.finding,
            note=_text(f"{entry.note} {lost}".strip(), NOTE_LENGTH),
            instrument=site.instruments.filter(pk=entry.instrument or 0).first(),
            gallery=(gallery := site.galleries.filter(name=place).first()),
            junction=None if gallery else site.junctions.filter(name=place).first(),
            place=place or _text(entry.tag, NAME_LENGTH),
            date=moment.at.date(),
            time=moment.at.time(),
            reader_name=reader,
            made_by=self.user,
        )
        note_finding(finding, photo if isinstance(photo, bytes) else None)

    def _keep(self, data: dict[str, Any], why: str, photo: bytes | ValidationError | None) -> None:
        said = {name: data[name] for name in ("tag", "kind", "value", "first_value", "round", "note") if data.get(name)}
        try:
            clocks = PhoneEntry.model_validate({name: data.get(name) for name in ("uid", "made", "contact")})
            at = true_time(self.now, self.sent, clocks.made, clocks.contact, None).at
        except pydantic.ValidationError:
            at = self.now
        finding = FieldFinding(
            site=self.site,
            kind=FieldFinding.Kind.ENTRY,
            note=_text(f"{why} {json.dumps(said, ensure_ascii=False)}", NOTE_LENGTH),
            place=_text(str(data.get("tag", "")), NAME_LENGTH),
            date=at.date(),
            time=at.time(),
            reader_name=self.name,
            made_by=self.user,
        )
        note_finding(finding, photo if isinstance(photo, bytes) else None)
