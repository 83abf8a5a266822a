"""The `utility` rule: choosing by the expected utility of living standard and bequest."""
