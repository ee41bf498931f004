"""One module for each subcommand. It defines `command`, and the first line of its docstring is its line in `--help`."""
