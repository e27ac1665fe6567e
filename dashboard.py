"""The dashboard's entry script: `hheda`, or `streamlit run dashboard.py`."""

from hheda_core.ui import shell

shell.run()
