"""Like faults as one."""

from collections import defaultdict
from collections.abc import Sequence

from hheda_core.inputs.tables.cells import Fault
from hheda_core.wording import listed

FEWEST_IN_A_GROUP = 3


def grouped(faults: Sequence[Fault]) -> list[str]:
    """Each group stands where its first fault would."""
    groups: dict[object, list[Fault]] = defaultdict(list)
    for fault in faults:
        groups[(fault.column, fault.cause) if fault.cause else fault].append(fault)
    lines = []
    for first, *others in groups.values():
        if len(others) + 1 < FEWEST_IN_A_GROUP:
            lines += [(fault.line, fault.message) for fault in (first, *others)]
        else:
            where = listed([str(fault.line) for fault in (first, *others)])
            lead = f"{len(others) + 1:,} rows have the same fault, on lines {where}."
            lines.append((first.line, f"{lead} {first.message}"))
    return [text for _, text in sorted(lines, key=lambda line: line[0])]
