"""Warnings about files, given once however many granules use them."""

import functools
import logging

log = logging.getLogger(__name__)


@functools.lru_cache(maxsize=1000)
def warn_once(message: str) -> None:
    log.warning("%s", message)
