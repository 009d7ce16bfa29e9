"""Joins links, services and journal: deadlines and delivery."""
