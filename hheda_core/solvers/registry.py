"""Every algorithm, by its name in options, flags and files. The first is the default."""

from hheda_core.solvers.algorithm import Algorithm
from hheda_core.solvers.paper import search as paper
from hheda_core.solvers.plus import search as plus
from hheda_core.solvers.rivals import aco, cro, heda, mmoeasa, mosa_aco

HHEDA_FAMILY: dict[str, Algorithm] = {
    "hheda-plus": plus.HHEDA_PLUS,
    "hheda": paper.HHEDA,
    "hheda-v1": paper.V1,
    "hheda-v2": paper.V2,
}
RIVALS: dict[str, Algorithm] = {
    "aco": aco.ALGORITHM,
    "cro": cro.ALGORITHM,
    "heda": heda.ALGORITHM,
    "mmoeasa": mmoeasa.ALGORITHM,
    "mosa-aco": mosa_aco.ALGORITHM,
}
ALGORITHMS = HHEDA_FAMILY | RIVALS
DEFAULT_ALGORITHM = next(iter(ALGORITHMS))
PUBLISHED_ALGORITHM = "hheda"
