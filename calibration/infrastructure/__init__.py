"""What every package is built on: compiling, records, random draws, scenario keys and users' files."""
