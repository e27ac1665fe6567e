"""Cells and grids of text, from CSV or a workbook."""
