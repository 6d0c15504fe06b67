"""What one request may cost, and the error for a request that gets no answer."""

import math
from dataclasses import asdict, dataclass

from kb.errors import SteelKBError

MB = 1 << 20


@dataclass(frozen=True)
class Limits:
    """`seconds` counts from when a worker takes the query up. `memory_mb` is for each of the `workers`."""

    seconds: float = 30
    request_mb: float = 1
    result_mb: float = 64
    memory_mb: float = 2048
    workers: int = 4

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            if not 0 < value < math.inf:
                raise SteelKBError(f"the limit {name} needs a number above 0, not {value!r}")

    @property
    def request_bytes(self) -> int:
        return int(self.request_mb * MB)


class Refusal(Exception):
    """An HTTP status, and one line that tells the client why."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status
