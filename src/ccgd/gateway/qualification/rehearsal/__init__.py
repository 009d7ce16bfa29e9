"""Tests played by simulators on a private copy of the site."""
