"""What forked dashboards inherit. Not `hheda_core.ui`: its components register with a server."""

import gc
import importlib
import pkgutil

import plotly.graph_objects as go

import hheda_core
from hheda_core import Options, solve
from hheda_core.analysis.forecast import forecast_of
from hheda_core.inputs.samples import samples
from hheda_core.solvers.compiling import warm_up
from hheda_core.solvers.runner import Search
from tests.overtime import end_after_a_few_generations

Search._end = end_after_a_few_generations
for name in (
    "streamlit.web.cli",
    "streamlit.web.server",
    "streamlit.emojis",
    "pyarrow",
    "openpyxl",
):
    importlib.import_module(name)
for module in pkgutil.walk_packages(hheda_core.__path__, "hheda_core."):
    if not module.name.startswith(("hheda_core.ui", "hheda_core.__main__", "hheda_core.app")):
        importlib.import_module(module.name)
warm_up()
for options in (Options(generations=1), Options(generations=1, cost_per_hour=1)):
    run = solve(next(iter(samples().values())).instance(), options)
    forecast_of(run.problem, run.plans[0])
go.Figure([go.Scatter(), go.Bar(), go.Heatmap()], {"template": "plotly"}).to_json()
gc.collect()
gc.freeze()
