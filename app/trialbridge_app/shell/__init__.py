"""The frame around the pages: start-up, the window, its menus, the sidebar and the manual."""
