"""The files of statistics packages, which hold named columns and so need no layout."""
