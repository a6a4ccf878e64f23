"""The Celery application. A message only wakes a worker: the database says what there is to do."""

import os

from celery import Celery
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "planner.settings")

app = Celery("damrounds", broker=settings.BROKER_URL)
