"""Bytes become a grid of cells, or named columns: text, workbooks and statistical files."""
