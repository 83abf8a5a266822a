"""A population from the user's own file."""
