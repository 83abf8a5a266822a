"""What one person pays for cover, and what it is worth to them."""
