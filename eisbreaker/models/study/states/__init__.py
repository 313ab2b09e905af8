"""In which state of the cell each spectrum was measured: its time, setting and step."""
