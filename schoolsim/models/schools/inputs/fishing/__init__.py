"""Effort and catches, as users and commissions keep them."""
