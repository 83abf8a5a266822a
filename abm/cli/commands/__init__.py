"""One module for each command. Each imports the model only when it runs, so help is quick."""
