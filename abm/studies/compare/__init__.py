"""What a reform costs, and who gains."""
