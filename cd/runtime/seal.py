"""A digest at the end of a cached file, so that damage is found before the content is parsed."""

from __future__ import annotations

import hashlib
from pathlib import Path

_DIGEST_BYTES = hashlib.sha256().digest_size


def sealed(content: bytes) -> bytes:
    return content + hashlib.sha256(content).digest()


def read_sealed(path: Path) -> bytes | None:
    """The content as it was written, or None if the file is missing, unreadable or damaged."""
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    content, digest = stored[:-_DIGEST_BYTES], stored[-_DIGEST_BYTES:]
    return content if hashlib.sha256(content).digest() == digest else None
