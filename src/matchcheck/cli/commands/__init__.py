"""One module a command. Each has `command`, a function, or `group`, a Typer of subcommands."""
