"""Which precursors are in a good, through all stages on site."""

from collections.abc import Iterable

from domain.activity.document import ActivityData
from domain.goods.production import is_same_code


def uses_in(data: ActivityData, good_ids: Iterable[str]) -> set[str]:
    """The paths of the precursor uses that lead to these goods."""
    made = {good.key: (process, good) for process in data.processes for good in process.goods}
    waiting, found = list(good_ids), set()
    # Goods of one process and CN code have the same precursors.
    seen: set[tuple[str, str | None]] = set()
    while waiting:
        if (key := waiting.pop()) not in made:
            continue
        process, good = made[key]
        if (process.path, good.cn_code) in seen:
            continue
        seen.add((process.path, good.cn_code))
        for use in process.precursors:
            is_shared = not use.for_ or any(is_same_code(good.cn_code, code) for code in use.for_)
            if use.source and is_shared and use.path not in found:
                found.add(use.path)
                waiting.append(use.source)
    return found
