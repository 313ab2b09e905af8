"""The window, its menus and its status line."""
