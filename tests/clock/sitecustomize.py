"""With this folder on PYTHONPATH, a process and its children take the date in the variable TODAY for today."""

import os
from datetime import date

from django.utils import timezone

timezone.localdate = lambda *_args, **_kwargs: date.fromisoformat(os.environ["TODAY"])
