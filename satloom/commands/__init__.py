"""One module a command, and the options and output that they share. Only this layer prints or exits."""
