"""Result folders, Arrow files and CSV become one frame of the schema."""
