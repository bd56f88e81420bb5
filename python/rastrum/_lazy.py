"""Attributes that are worked out when they are first used."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    lazy_property = cached_property
else:

    class lazy_property(cached_property):
        """A `cached_property` without the lock that it has up to Python 3.11.

        All instances share that lock. So threads would draw one at a time, and a process that was forked while one
        drew would wait for the lock for ever.
        """

        def __get__(self, instance: Any, owner: Any = None) -> Any:
            if instance is None:
                return self
            return vars(instance).setdefault(self.attrname, self.func(instance))
