"""The matrices' part in HHEDA+: a plan of the front with a few routes sampled anew."""

from hheda_core.kernels.jit import kernel
from hheda_core.kernels.problem_data import ProblemData
from hheda_core.kernels.tours import copy_tour, route_end
from hheda_core.model.arrays import Flags, Tour
from hheda_core.solvers.common.construction import SAMPLED, Builder, build_routes
from hheda_core.solvers.common.matrices import Matrices
from hheda_core.solvers.plus.neighbourhood import Neighbourhood

NEIGHBOURHOOD = 3
"""The routes of this many customers, who lie close together, are sampled."""


@kernel
def propose(
    problem: ProblemData,
    neighbourhood: Neighbourhood,
    matrices: Matrices,
    builder: Builder,
    marked: Flags,
    centre: int,
    parent: Tour,
    child: Tour,
) -> None:
    near = neighbourhood.neighbours[centre, :NEIGHBOURHOOD]
    for customer in near:
        marked[customer] = True
    start = written = left = 0
    while parent[start] != 0:
        route, hit = parent[start : route_end(parent, start)], False
        for customer in route:
            hit |= marked[customer]
        if hit:
            copy_tour(route, builder.unserved[left:])
            left += len(route)
        else:
            copy_tour(parent[start : start + len(route) + 1], child[written:])
            written += len(route) + 1
        start += len(route) + 1
    for customer in near:
        marked[customer] = False
    build_routes(problem, matrices, builder, SAMPLED, left, child[written:])
