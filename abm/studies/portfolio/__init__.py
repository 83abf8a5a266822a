"""A book of policies: its cash flows, reserves and capital."""
