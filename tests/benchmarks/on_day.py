"""`damrounds` as if today were the date in the variable TODAY."""

import os
from datetime import date

from django.utils import timezone

import manage

if __name__ == "__main__":
    timezone.localdate = lambda *_args, **_kwargs: date.fromisoformat(os.environ["TODAY"])
    manage.main()
