"""What forked dashboards inherit. Not `hheda_core.ui`: its components register with a server."""

import gc
import importlib
import pkgutil
from functools import cache

import plotly.graph_objects as go
from streamlit.components.v2 import manifest_scanner

import hheda_core
from hheda_core import Options, solve
from hheda_core.analysis.forecast import forecast_of
from hheda_core.inputs.samples import Sample, samples
from hheda_core.solvers.compiling import warm_up
from hheda_core.solvers.runner import Search
from tests.overtime import end_after_a_few_generations

LOADED_LATE = """anyio._backends._asyncio folium.plugins openpyxl pandas.io.formats.style pyarrow
pytest starlette.applications streamlit.emojis streamlit.web.cli streamlit.web.server
tests.browser.forked uvicorn.protocols.http.auto uvicorn.protocols.websockets.auto"""

Search._end = end_after_a_few_generations
Sample.files = cache(Sample.files)
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)
manifest_scanner.scan_component_manifests()
for name in LOADED_LATE.split():
    importlib.import_module(name)
for module in pkgutil.walk_packages(hheda_core.__path__, "hheda_core."):
    if not module.name.startswith(("hheda_core.ui", "hheda_core.__main__")):
        importlib.import_module(module.name)
warm_up()
for options in (Options(generations=1), Options(generations=1, cost_per_hour=1)):
    run = solve(next(iter(samples().values())).instance(), options)
    forecast_of(run.problem, run.plans[0])
go.Figure([go.Scatter(), go.Bar(), go.Heatmap()], {"template": "plotly"}).to_json()
gc.collect()
gc.freeze()
