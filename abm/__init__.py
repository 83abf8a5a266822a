"""The Mesa model: agents, care charging, choice, studies, outputs and the command line."""
