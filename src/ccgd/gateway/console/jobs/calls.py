"""The phone calls of a test day, as `ccgd qualify call` records them."""

import asyncio
from pathlib import Path
from typing import Any

from ccgd.gateway.qualification.real import confirm
from ccgd.gateway.site.model import Site


def record(
    data: Path, keys: Any, test: str, step: str, by: str, remark: str | None, problem: bool
) -> dict[str, Any]:
    made = asyncio.run(confirm(Site.model_validate(keys), test, step, by, remark, problem))
    return {"test": test, "step": made.key}
