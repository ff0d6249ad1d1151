"""Figure descriptions on screen, through pyqtgraph."""
