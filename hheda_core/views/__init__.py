"""Plotly figures, folium maps and tables, from plain data. Nothing here knows Streamlit."""
