"""Workbooks, and the web pages and XML documents that pass for them."""
